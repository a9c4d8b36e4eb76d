import type { Figures } from './measure.ts';
import { COLUMNS, entryRow, type JobReport, type Run, titleOf, VERDICT_COLUMNS, verdictRow } from './report.ts';
import { fastestPeerMs } from './targets.ts';

const COLOURS = ['#d9480f', '#f59f00', '#1971c2', '#2f9e44', '#9c36b5', '#0c8599', '#868e96', '#c2255c', '#5c940d'];
const PLOT = { left: 52, top: 12, width: 400, height: 260 };
const STYLE = `:root{color-scheme:light dark}body{font:15px/1.5 system-ui;max-width:64rem;margin:2rem auto;padding:0 1rem}
table{border-collapse:collapse;margin:1rem 0;font-variant-numeric:tabular-nums}td,th{padding:.2rem .7rem;text-align:right;
border-bottom:1px solid #8884}td:first-child,th:first-child{text-align:left}.row{display:flex;flex-wrap:wrap;gap:.5rem}
figure{margin:0}figcaption{font-size:13px}img{width:196px}svg{width:480px;max-width:100%;font-size:12px;fill:currentColor}`;

const text = (value: string): string => value.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function table(head: string[], rows: string[][]): string {
  const line = (tag: string, cells: string[]) =>
    `<tr>${cells.map((cell) => `<${tag}>${text(cell)}</${tag}>`).join('')}</tr>`;
  return `<table>${line('th', head)}${rows.map((row) => line('td', row)).join('')}</table>`;
}

/** A line for each contender against megapixels, on logarithmic axes. */
function chart(title: string, jobs: JobReport[], labels: string[], pick: (figures: Figures) => number | null): string {
  const megapixels = ({ photo }: JobReport) => (photo.width * photo.height) / 1e6;
  const series = labels.map((label) =>
    jobs.flatMap((job) => {
      const figures = job.entries.find((entry) => entry.label === label)?.figures;
      const value = figures && pick(figures);
      return value && value > 0 ? [[megapixels(job), value] as const] : [];
    }),
  );
  const values = series.flat().map(([, value]) => Math.log10(value));
  if (values.length === 0) return '';
  const [low, high] = [Math.floor(Math.min(...values)), Math.floor(Math.max(...values)) + 1];
  const [least, most] = [Math.min(...jobs.map(megapixels)) / 1.2, Math.max(...jobs.map(megapixels)) * 1.2];
  const x = (size: number) => (PLOT.left + (PLOT.width * Math.log(size / least)) / Math.log(most / least)).toFixed(1);
  const y = (value: number) => (PLOT.top + (PLOT.height * (high - Math.log10(value))) / (high - low)).toFixed(1);
  const grid = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step)).map(
    (value) =>
      `<path d="M${PLOT.left} ${y(value)}h${PLOT.width}" stroke="#8885"/>` +
      `<text x="${PLOT.left - 6}" y="${y(value)}" dy="4" text-anchor="end">${value}</text>`,
  );
  const ticks = jobs.map(
    (job) => `<text x="${x(megapixels(job))}" y="292" text-anchor="middle">${Math.floor(megapixels(job))} MP</text>`,
  );
  const lines = series.map((points, index) => {
    const colour = COLOURS[index % COLOURS.length];
    const path = points.map(([size, value]) => `${x(size)},${y(value)}`).join(' ');
    const dots = points.map(([size, value]) => `<circle cx="${x(size)}" cy="${y(value)}" r="3" fill="${colour}"/>`);
    return `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="${index ? 1.5 : 3}"/>${dots.join('')}`;
  });
  const svg = `<svg viewBox="0 0 480 300" role="img" aria-label="${title}">${[...grid, ...ticks, ...lines].join('')}</svg>`;
  return `<figure><figcaption><b>${title}</b></figcaption>${svg}</figure>`;
}

function section(report: JobReport): string {
  const { entries, verdicts, photo } = report;
  const pictures = entries.map(({ label, figures, error }) => {
    const picture = figures?.picture ? `<img src="${figures.picture}" alt="">` : '';
    return error || picture
      ? `<figure>${picture}<figcaption>${text(error ? `${label}: ${error}` : label)}</figcaption></figure>`
      : '';
  });
  return `<h2>${text(titleOf(report))}</h2><p>${text(photo.name)}</p>
${table(
  COLUMNS,
  entries.map((entry) => entryRow(entry, fastestPeerMs(entries))),
)}
${verdicts.length > 0 ? table(VERDICT_COLUMNS, verdicts.map(verdictRow)) : ''}<div class="row">${pictures.join('')}</div>`;
}

/** A whole run as one page that needs no other file. */
export function formatHtml({ machine, jobs, overall }: Run): string {
  const scaling = jobs
    .filter(({ job, photo }) => photo.format === 'jpeg' && /^(\d+|centre)$/.test(job.id))
    .sort((a, b) => a.photo.width * a.photo.height - b.photo.width * b.photo.height);
  const labels = [...new Set(scaling.flatMap(({ entries }) => entries.map(({ label }) => label)))];
  const legend = labels.map(
    (label, index) => `<span style="color:${COLOURS[index % COLOURS.length]}">■ ${text(label)}</span>`,
  );
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Offcut benchmark</title><style>${STYLE}</style>
<h1>Offcut benchmark</h1><p>${text(machine)} The charts show a centre square to 512 px.</p><div class="row">
${chart('Median time, ms', scaling, labels, ({ medianMs }) => medianMs)}
${chart('Added memory, MB', scaling, labels, ({ memoryMb }) => memoryMb)}</div><p class="row">${legend.join('')}</p>
${table(VERDICT_COLUMNS, overall.map(verdictRow))}${jobs.map(section).join('\n')}</html>`;
}
