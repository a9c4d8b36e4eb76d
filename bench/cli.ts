import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { CONTENDERS } from './contenders.ts';
import { type Job, PHOTO_JOBS, STANDARD_JOBS, taskFor } from './jobs.ts';
import { launchBrowser, measure } from './measure.ts';
import { mosaic, type Photo, readPhoto } from './photos.ts';
import { fullDecodeCrop } from './quality.ts';
import { formatJob, type JobReport } from './report.ts';
import { servePage } from './server.ts';
import { type Entry, judge } from './targets.ts';

const ids = (items: { id: string }[]) => items.map(({ id }) => id).join(',');

const HELP = `Usage: npm run bench -- [options] [photo.jpg ...]

Races Offcut against its peers in Chromium and prints Markdown. With no photos, it generates some.

  --mosaic            tile the photos into 12, 48 and 195 MP ones, and run the standard jobs on those
  --jobs <ids>        standard: ${ids(STANDARD_JOBS)}; on your own photos: ${ids(PHOTO_JOBS)}
  --contenders <ids>  ${ids(CONTENDERS)}
  --runs <n>          runs for each contender, the first included (default 6)
  --budget <seconds>  a contender starts no further run of a job after this long (default 10)
  --json              print JSON
  --help`;

const progress = (text: string) => process.stderr.write(`${text}\n`);

function firstLine(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return stripVTControlCharacters(message).replace(/^page\.evaluate: |\n.*/gs, '');
}

function pick<T extends { id: string }>(items: T[], list: string | undefined, flag: string): T[] {
  const wanted = list?.split(',');
  const unknown = wanted?.find((id) => !items.some((item) => item.id === id));
  if (unknown !== undefined) throw new Error(`${flag} has no "${unknown}". Choose from ${ids(items)}.`);
  return items.filter(({ id }) => wanted?.includes(id) ?? true);
}

function positive(text: string, flag: string): number {
  if (!(Number(text) > 0)) throw new Error(`${flag} takes a number above 0, not "${text}".`);
  return Number(text);
}

async function planJobs(paths: string[], tile: boolean, list?: string): Promise<{ job: Job; photo: Photo }[]> {
  if (tile && paths.length === 0) throw new Error('--mosaic needs at least one photo.');
  if (!tile && paths.length > 0) {
    const photos = await Promise.all(paths.map((path) => readPhoto(path)));
    return photos.flatMap((photo) => pick(PHOTO_JOBS, list, '--jobs').map((job) => ({ job, photo })));
  }
  const plan = [];
  for (const job of pick(STANDARD_JOBS, list, '--jobs')) {
    progress(`Preparing the photo for job ${job.id}`);
    plan.push({ job, photo: await mosaic(paths, job.tiles) });
  }
  return plan;
}

async function describeMachine(): Promise<string> {
  const browser = await launchBrowser();
  await browser.close();
  return `Chromium ${browser.version()}, ${process.platform}, ${availableParallelism()} cores of ${cpus()[0]?.model}.`;
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      mosaic: { type: 'boolean', default: false },
      jobs: { type: 'string' },
      contenders: { type: 'string' },
      runs: { type: 'string', default: '6' },
      budget: { type: 'string', default: '10' },
      json: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(HELP);
  const contenders = pick(CONTENDERS, values.contenders, '--contenders');
  const limits = { runs: positive(values.runs, '--runs'), budgetMs: positive(values.budget, '--budget') * 1000 };
  if (contenders.some(({ role }) => role === 'offcut') && !existsSync(new URL('../dist/index.js', import.meta.url))) {
    throw new Error('Offcut is not built. Run `npm run build` first.');
  }
  const plan = await planJobs(positionals, values.mosaic, values.jobs);
  const machine = await describeMachine();
  if (!values.json) console.log(`${machine}\n`);

  const jobs: JobReport[] = [];
  const server = await servePage();
  try {
    for (const { job, photo } of plan) {
      const task = taskFor(job, photo);
      const reference = await fullDecodeCrop(photo, task).toColourspace('srgb').raw().toBuffer();
      const entries: Entry[] = [];
      for (const contender of contenders) {
        const step = jobs.length * contenders.length + entries.length + 1;
        progress(`[${step}/${plan.length * contenders.length}] ${photo.name}, job ${job.id}: ${contender.label}`);
        try {
          const figures = await measure(contender, { pageUrl: server.url, photo, task, reference, ...limits });
          entries.push({ ...contender, figures });
        } catch (error) {
          entries.push({ ...contender, error: firstLine(error) });
          if (contender.role === 'offcut') process.exitCode = 1;
        }
      }
      const report = { job, photo, entries, verdicts: judge(job, entries) };
      jobs.push(report);
      if (!values.json) console.log(formatJob(report));
    }
  } finally {
    server.close();
  }
  if (values.json) console.log(JSON.stringify({ machine, jobs }, null, 2));
}

await main().catch((error) => {
  progress(firstLine(error));
  process.exitCode = 1;
});
