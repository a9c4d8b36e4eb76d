// Usage: npm run bench:folder -- <folder of JPEGs>. Races `offcut crop` against native sharp, each on all cores.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from './measure.ts';

const RUNS = 5;
/** The photos go through sharp's own pool of threads, all at once. */
const SHARP = `import sharp from 'sharp'; import { readdirSync } from 'node:fs';
  const [from, to, fit, side] = process.argv.slice(1);
  await Promise.all(readdirSync(from).map((name) => sharp(from + '/' + name, { autoOrient: true })
    .resize(+side, +side, { fit }).jpeg({ quality: 85 }).toFile(to + '/' + name)));`;
const JOBS = [
  { label: 'Centre square to 512 px', flag: '--size', fit: 'cover', side: 512 },
  { label: 'Whole to 2048 px', flag: '--max-size', fit: 'inside', side: 2048 },
];

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of JPEGs: npm run bench:folder -- photos/');

function time(args: (output: string) => string[]): number {
  const output = mkdtempSync(join(tmpdir(), 'offcut-'));
  const start = performance.now();
  try {
    execFileSync(process.execPath, args(output), { stdio: 'pipe' });
    return performance.now() - start;
  } finally {
    rmSync(output, { recursive: true });
  }
}

console.log(`| ${readdirSync(folder).length} photos | Offcut, ms | sharp, ms | Ratio |\n| --- | --: | --: | --: |`);
for (const { label, flag, fit, side } of JOBS) {
  const runs = Array.from({ length: RUNS }, () => ({
    ours: time((to) => ['dist/cli.js', 'crop', folder, flag, `${side}x${side}`, '--effort', 'fast', '-o', to]),
    theirs: time((to) => ['--input-type=module', '-e', SHARP, folder, to, fit, String(side)]),
  }));
  const [ours, theirs] = [median(runs.map((run) => run.ours)), median(runs.map((run) => run.theirs))];
  console.log(`| ${label} | ${ours.toFixed(0)} | ${theirs.toFixed(0)} | ${(ours / theirs).toFixed(2)} |`);
}
