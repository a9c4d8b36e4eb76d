import { Worker } from 'node:worker_threads';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { optionalAssets } from '../core/assets.ts';
import type { Pixels } from '../core/protocol.ts';
import type { PhotoOf, PipelineOf, PoolOptions } from '../main/client/api.ts';
import { pipelineOn } from '../main/client/pipeline.ts';
import type { ByteSource } from '../main/client/source.ts';

export * from '../main/client/public.ts';

/** Never a string, so that a server cannot be made to read a path or URL that a visitor typed. */
export type Source = ByteSource;
export type Photo = PhotoOf<Pixels>;
export type Pipeline = PipelineOf<Source, Pixels>;

export interface PipelineOptions extends PoolOptions {
  /** Starts `node-worker.js`. The wasm files are read from beside it. */
  createWorker?: () => Worker;
}

/** A pipeline with its own workers and limits. An idle one does not keep the process alive. */
export function createPipeline(options: PipelineOptions = {}): Pipeline {
  const { createWorker } = options;
  return pipelineOn(
    {
      spawn(onFailure) {
        // Flags of the parent, such as --input-type, can stop a worker from starting.
        const worker = createWorker?.() ?? new Worker(new URL('./node-worker.js', import.meta.url), { execArgv: [] });
        worker.on('error', (error) => onFailure(`failed (${error.message})`));
        worker.on('exit', (code) => onFailure(`exited with code ${code}`));
        return {
          endpoint: nodeEndpoint(worker),
          terminate: () => void worker.terminate(),
          hold: (busy) => (busy ? worker.ref() : worker.unref()),
        };
      },
      assets: optionalAssets,
      // Node cannot send a Blob that is backed by a file.
      lendsBlobs: true,
    },
    options,
  );
}

/** The calls of a shared pipeline with one worker and the default limits. */
export const { crop, cropMany, cropPreset, probe, open, warmUp } = createPipeline();
