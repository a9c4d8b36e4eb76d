import type { Job } from './jobs.ts';
import type { Photo } from './photos.ts';
import { type Entry, fastestPeerMs, type Verdict } from './targets.ts';

/** Everything measured on one job. */
export interface JobReport {
  job: Job;
  photo: Photo;
  entries: Entry[];
  verdicts: Verdict[];
}

const COLUMNS = [
  'Contender',
  'Runs',
  'First ms',
  'Median ms',
  'Ratio',
  'MB, first',
  'MB, all',
  'Stall ms',
  'PSNR dB',
  'Bytes',
];

const fixed = (value: number | null, digits = 0) => value?.toFixed(digits) ?? '-';

/** A Markdown table, padded so that it reads in a terminal too. */
function table(head: string[], rows: string[][]): string {
  const widths = head.map((title, i) => Math.max(3, title.length, ...rows.map((row) => row[i]?.length ?? 0)));
  const line = (cells: string[]) =>
    `| ${widths.map((width, i) => (cells[i] ?? '-')[i === 0 ? 'padEnd' : 'padStart'](width)).join(' | ')} |`;
  const rule = widths.map((width, i) => (i === 0 ? '-' : ':').padStart(width, '-'));
  return [head, rule, ...rows].map(line).join('\n');
}

function entryRow({ label, figures }: Entry, peerMs: number | null): string[] {
  if (!figures) return [label, 'failed'];
  return [
    label,
    String(figures.runsMs.length),
    fixed(figures.firstMs),
    fixed(figures.medianMs),
    fixed(peerMs && figures.medianMs / peerMs, 2),
    fixed(figures.firstMemoryMb),
    fixed(figures.memoryMb),
    fixed(figures.stallMs),
    fixed(figures.psnr, 2),
    String(figures.bytes),
  ];
}

function entryNotes({ label, figures, error }: Entry): string[] {
  if (error) return [`- ${label} failed: ${error}`];
  if (!figures?.timings) return [];
  const stages = Object.entries(figures.timings).map(([stage, ms]) => `${stage} ${fixed(ms)}`);
  return [`- ${label}, ms by stage: ${stages.join(', ')}`];
}

function verdictRow({ name, unit, limit, value, met }: Verdict): string[] {
  const outcome = met ? 'met' : 'MISSED';
  const measured = value === null ? '-' : fixed(value, 2) + unit;
  return [name, limit + unit, measured, met === null ? 'not measured' : outcome];
}

/** One job as a section of Markdown. */
export function formatJob({ job, photo, entries, verdicts }: JobReport): string {
  const pixels = photo.width * photo.height;
  const density = fixed((photo.bytes * 8) / pixels, 1);
  const peerMs = fastestPeerMs(entries);
  const rows = entries.map((entry) => entryRow(entry, peerMs));
  const parts = [
    `### ${Math.floor(pixels / 1e6) || fixed(pixels / 1e6, 1)} MP, ${job.label}`,
    `${photo.name}: ${photo.width} x ${photo.height}, ${fixed(photo.bytes / 1e6, 1)} MB, ${density} bits a pixel.`,
    table(COLUMNS, rows),
    entries.flatMap(entryNotes).join('\n'),
    verdicts.length > 0 && table(['Target', 'At most', 'Offcut', 'Outcome'], verdicts.map(verdictRow)),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
