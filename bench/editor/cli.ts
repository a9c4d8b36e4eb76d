import { parseArgs } from 'node:util';
import { median } from '../measure.ts';
import { readPhoto } from '../photos.ts';
import { servePage } from '../server.ts';
import { firstPaintMs, memory, smoothness } from './measure.ts';

const RUNS = 3;

const { values, positionals } = parseArgs({ options: { json: { type: 'boolean' } }, allowPositionals: true });
const [path] = positionals;
if (!path) {
  console.error('Usage: tsx bench/editor/cli.ts <photo.jpg> [--json]');
  process.exit(2);
}

const photo = await readPhoto(path);
const server = await servePage();
try {
  const setup = { url: server.url, path };
  const paintMs = { offcut: [] as number[], cropperjs: [] as number[] };
  for (let run = 0; run < RUNS; run++) {
    for (const library of ['offcut', 'cropperjs'] as const) paintMs[library].push(await firstPaintMs(setup, library));
  }
  const smooth = await smoothness(setup);
  const memoryMb = { offcut: await memory(setup, 'offcut'), cropperjs: await memory(setup, 'cropperjs') };
  if (values.json) console.log(JSON.stringify({ photo, paintMs, ...smooth, memoryMb }, null, 2));
  else {
    const [own, peer] = [median(paintMs.offcut), median(paintMs.cropperjs)];
    const mb = (value: number | null | undefined): string =>
      value == null ? 'not measured' : `${value.toFixed(0)} MB`;
    const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
    const rows = [
      ['Measure', 'Offcut', 'Cropper.js 2', 'Target'],
      ['---', '---', '---', '---'],
      ['Pick to first paint', `${own.toFixed(0)} ms (${(own / peer).toFixed(2)}x)`, `${peer.toFixed(0)} ms`, '0.5x'],
      [
        'UI tasks over 50 ms, pick to result',
        smooth.longTasksMs.map((ms) => `${ms} ms`).join(', ') || 'none',
        '',
        'none',
      ],
      ['Frames within 17 ms, dragging', percent(smooth.framesOnTime), '', '95%'],
      ['The same during an export', percent(smooth.framesOnTimeExporting), '', '95%'],
      ['Peak memory added by opening', mb(memoryMb.offcut.openMb), mb(memoryMb.cropperjs.openMb), '64 MB'],
      ['Peak after 10 and 30 reopenings, garbage collected', memoryMb.offcut.roundsMb.map(mb).join(', '), '', 'flat'],
      ['Peak after 30 more, not collected', mb(memoryMb.offcut.uncollectedMb), '', 'flat'],
    ];
    console.log(`${photo.name}: ${photo.width} × ${photo.height}, ${mb(photo.bytes / 1e6)}\n`);
    for (const row of rows) console.log(`| ${row.join(' | ')} |`);
  }
} finally {
  server.close();
}
