import { type Result, warmUp } from 'offcut';
import { OffcutEditor } from 'offcut/all';
import { find } from './find.ts';

const editor = find('#editor', OffcutEditor);
const picker = find('input', HTMLInputElement);
const photoText = find('#photo', HTMLOutputElement);
const resultText = find('#result', HTMLOutputElement);
const stages = find('dl', HTMLDListElement);
const image = find('img', HTMLImageElement);
const link = find('a[download]', HTMLAnchorElement);

const kilobytes = (bytes: number): string => `${Math.round(bytes / 1000).toLocaleString('en')} kB`;
const element = (name: string, textContent: string): HTMLElement =>
  Object.assign(document.createElement(name), { textContent });

async function load(file?: File): Promise<void> {
  if (!file) return;
  const start = performance.now();
  photoText.textContent = file.name;
  try {
    await editor.load(file);
  } catch {
    // The editor shows the reason, unless another photo has taken this one's place.
    return;
  }
  const { photo } = editor.cropper;
  if (!photo) return;
  const { width, height, bytes } = photo.info;
  photoText.textContent = [
    file.name,
    `${width} × ${height}, ${((width * height) / 1e6).toFixed(1)} MP, ${kilobytes(bytes)}`,
    `On screen in ${Math.round(performance.now() - start)} ms`,
  ].join('\n');
}

function showResult({ blob, width, height, warnings, timings: { total, ...times } }: Result): void {
  URL.revokeObjectURL(image.src);
  image.src = link.href = URL.createObjectURL(blob);
  link.download = blob instanceof File ? blob.name : '';
  image.hidden = link.hidden = false;
  resultText.textContent = [
    `${width} × ${height}, ${kilobytes(blob.size)}, in ${Math.round(total)} ms`,
    ...warnings.map(({ message }) => message),
  ].join('\n');
  stages.replaceChildren(
    ...Object.entries(times).flatMap(([stage, ms]) => {
      const time = element('dd', `${Math.round(ms)} ms`);
      time.style.setProperty('--share', String(ms / total));
      return [element('dt', stage), time];
    }),
  );
  resultText.scrollIntoView({ block: 'nearest' });
}

editor.addEventListener('offcut-apply', ({ detail }) => showResult(detail.result));
editor.addEventListener('offcut-cancel', () => editor.cropper.reset());
// The worker starts while the user is still choosing.
picker.addEventListener('click', () => warmUp());
addEventListener('dragenter', () => warmUp());
picker.addEventListener('change', () => load(picker.files?.[0]));
for (const select of document.querySelectorAll('select')) {
  select.addEventListener('change', () => {
    editor.setAttribute(select.id, select.value);
    if (select.value === 'circle') editor.cropper.chooseAspect(1);
  });
}
addEventListener('paste', ({ clipboardData }) => load(clipboardData?.files[0]));
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  load(event.dataTransfer?.files[0]);
});

const painter = new Worker(new URL('./sample.ts', import.meta.url), { type: 'module' });
painter.addEventListener('message', ({ data }) => {
  painter.terminate();
  if (editor.cropper.status === 'empty') load(new File([data], 'sample.jpg', { type: data.type }));
});
