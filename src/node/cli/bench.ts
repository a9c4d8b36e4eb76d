import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { packageFolder, RACE_PACKAGES } from '../packages.ts';
import { number } from './flags.ts';
import { listInputs } from './inputs.ts';
import type { Measured } from './measure.ts';
import { samplePhotos } from './sample.ts';
import { printable, report, UsageError } from './terminal.ts';

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

async function writeSamples(folder: string): Promise<string[]> {
  const photos = await samplePhotos([4032, 8064]);
  const paths = ['12', '48'].map((megapixels) => join(folder, `generated-${megapixels}mp.jpg`));
  for (const [index, photo] of photos.entries())
    await writeFile(paths[index] as string, new Uint8Array(await photo.arrayBuffer()));
  return paths;
}

/** Measures Offcut in Node, then races it in a browser if what that takes is installed. */
export async function bench(args: string[]): Promise<boolean> {
  const { values, positionals } = parseArgs({
    args,
    options: { runs: { type: 'string', default: '6' }, json: { type: 'boolean' }, 'no-browser': { type: 'boolean' } },
    allowPositionals: true,
  });
  const { runs, json } = values;
  if (!((number({ runs }, 'runs') ?? 0) >= 1)) throw new UsageError('--runs must be 1 or more.');
  const own = positionals.length > 0 ? (await listInputs(positionals)).map(({ path }) => path) : [];
  const folder = await mkdtemp(join(tmpdir(), 'offcut-'));
  const node: (Partial<Measured> & { photo: string; error?: string })[] = [];
  try {
    if (!json)
      console.log(`Node ${process.version}, centre square to 512 px\n\n    MP  First ms  Median ms  Added MB  Photo`);
    for (const path of own.length > 0 ? own : await writeSamples(folder)) {
      const photo = own.length > 0 ? path : path.slice(folder.length + 1);
      const row = JSON.parse(execFileSync(process.execPath, [beside('measure.js'), path, runs], { encoding: 'utf8' }));
      node.push({ photo, ...row });
      const cells = [
        [row.megapixels, 6],
        [row.firstMs, 10],
        [row.medianMs, 11],
        [row.addedMb, 10],
      ];
      if (row.error) report(`${photo}: ${row.error}`);
      else if (!json)
        console.log(`${cells.map(([value, width]) => value.toFixed(1).padStart(width)).join('')}  ${printable(photo)}`);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  const missing = RACE_PACKAGES.filter((name) => !packageFolder(name));
  if (missing.length > 0 && !values['no-browser'])
    report(`For the race in a browser too: npm install -D ${missing.join(' ')}`);
  const good = node.every(({ error }) => !error);
  const raceArgs = [beside('race.js'), '--runs', runs, ...(json ? ['--json'] : []), '--', ...own];
  const races = good && missing.length === 0 && !values['no-browser'];
  const race = races
    ? spawnSync(process.execPath, raceArgs, { stdio: ['ignore', json ? 'pipe' : 'inherit', 'inherit'] })
    : undefined;
  if (json)
    console.log(
      JSON.stringify({ node, browser: race?.stdout?.length ? JSON.parse(String(race.stdout)) : null }, null, 2),
    );
  return good && !race?.status;
}
