import type { Timings } from '../../src/core/result.ts';
import type { Crop, Cropper, Task } from './task.ts';

/** What the page is asked to time. */
export interface Request {
  id: string;
  inWorker: boolean;
  task: Task;
}

/** One timed crop, in milliseconds. */
export interface Run {
  ms: number;
  stallMs: number;
  timings?: Timings;
}

const TICK_MS = 4;
let worker: Worker | undefined;
let latest = new Blob();

const moduleOf = (id: string): string => new URL(`${id}.js`, import.meta.url).href;

async function cropFile(file: File, { id, inWorker, task }: Request): Promise<Crop> {
  const module = moduleOf(id);
  if (!inWorker) {
    const { crop }: { crop: Cropper } = await import(module);
    return crop(file, task);
  }
  worker ??= new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  const running = worker;
  return new Promise((resolve, reject) => {
    running.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    running.onerror = (event) => reject(new Error(event.message ?? 'The worker did not load.'));
    running.postMessage({ module, file, task });
  });
}

const bench = {
  /** Times one crop of the picked file. The first call also loads the contender. */
  async run(request: Request): Promise<Run> {
    const file = document.querySelector('input')?.files?.[0];
    if (!file) throw new Error('No file is picked.');
    const { id } = request;
    const task = { ...request.task, opened: request.task.opened || id === 'offcut-open' };
    if (id.startsWith('offcut') && (task.opened || task.format === 'heic'))
      await (await import(moduleOf(id))).prepare(file, task);
    const start = performance.now();
    let lastTick = start;
    let stallMs = 0;
    const tick = () => {
      const now = performance.now();
      stallMs = Math.max(stallMs, now - lastTick);
      lastTick = now;
    };
    const timer = setInterval(tick, TICK_MS);
    const { blob, timings } = await cropFile(file, request).finally(() => clearInterval(timer));
    tick();
    latest = blob;
    return { ms: lastTick - start, stallMs, timings };
  },

  /** The last result as a data URL. It leaves the page only once measuring is over. */
  output(): Promise<string> {
    return new Promise((resolve) => {
      const reader = new FileReader();
      reader.onload = () => resolve(String(reader.result));
      reader.readAsDataURL(latest);
    });
  },
};

declare global {
  var offcutBench: typeof bench;
}
globalThis.offcutBench = bench;
