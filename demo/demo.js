import { crop } from '../dist/index.js';

const [form, output, figure, image, link] = ['form', 'output', 'figure', 'img', 'a'].map((name) =>
  document.querySelector(name),
);
let running;

form.addEventListener('change', async () => {
  const [file] = form.photo.files;
  if (!file) return;
  running?.abort();
  running = new AbortController();
  const { signal } = running;
  const [width, height] = form.size.value.split('x').map(Number);
  figure.hidden = true;
  try {
    const result = await crop(file, {
      size: width ? { width, height } : undefined,
      format: form.format.value,
      signal,
      onProgress: ({ fraction }) => {
        output.textContent = `${Math.round(fraction * 100)}%`;
      },
    });
    show(result);
  } catch (error) {
    if (!signal.aborted) output.textContent = error.message;
  }
});

function show({ blob, width, height, warnings, timings: { total, ...stages } }) {
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(blob);
  link.href = image.src;
  link.download = blob.name;
  figure.hidden = false;
  output.textContent = [
    `${width} × ${height}, ${Math.round(blob.size / 1000)} kB, in ${Math.round(total)} ms`,
    Object.entries(stages)
      .map(([stage, ms]) => `${stage} ${Math.round(ms)} ms`)
      .join(' · '),
    ...warnings.map(({ message }) => message),
  ].join('\n');
}
