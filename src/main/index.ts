import type { Limits } from '../core/limits.ts';
import { type PhotoOf, type PipelineOf, pipelineOn } from './client/pipeline.ts';
import { type ByteSource, reading } from './client/source.ts';

export * from './client/public.ts';

/** A photo, or a URL to fetch one from. */
export type Source = ByteSource | URL | string;
export type Photo = PhotoOf<ImageBitmap>;
export type Pipeline = PipelineOf<Source, ImageBitmap>;

export interface PipelineOptions {
  limits?: Partial<Limits>;
  /** Starts `worker.js` as a module worker. The wasm files are fetched from beside it. */
  createWorker?: () => Worker;
  /** A same-origin folder that serves the files of `dist/`. */
  assetsUrl?: string | URL;
}

function startWorker(assetsUrl?: string | URL): Worker {
  if (!assetsUrl) return new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  return new Worker(`${String(assetsUrl).replace(/\/$/, '')}/worker.js`, { type: 'module' });
}

/** A pipeline with its own worker and limits. */
export function createPipeline({ limits, assetsUrl, createWorker }: PipelineOptions = {}): Pipeline {
  return pipelineOn(
    {
      spawn(onFailure) {
        const worker = createWorker?.() ?? startWorker(assetsUrl);
        worker.addEventListener('error', ({ message }) =>
          onFailure(message ? `failed (${message})` : 'did not load; check that worker.js is served'),
        );
        worker.addEventListener('messageerror', () => onFailure('sent a message that could not be read'));
        return { endpoint: worker, terminate: () => worker.terminate() };
      },
      resolve: async (source, signal) =>
        typeof source === 'string' || source instanceof URL ? reading(fetch(source, { signal })) : source,
      toPreview: ({ data, width, height }) => createImageBitmap(new ImageData(data, width, height)),
    },
    limits,
  );
}

/** The calls of a shared pipeline with the default limits. */
export const { crop, probe, open } = createPipeline();
