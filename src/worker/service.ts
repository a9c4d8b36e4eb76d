import { transfer } from 'comlink';
import type { Edit } from '../core/edit.ts';
import { type ErrorCode, OffcutError } from '../core/errors.ts';
import type { Limits } from '../core/limits.ts';
import type { Output } from '../core/output.ts';
import type { Progress, Warning } from '../core/result.ts';
import { openImage } from './formats/index.ts';
import { type Host, Job } from './job.ts';
import { render, renderPixels } from './render.ts';

export interface Request {
  file: Blob;
  limits: Limits;
  options: Edit & Output & { allowPartial?: boolean };
  wantsProgress: boolean;
}

/** Failures travel as plain data, because Comlink drops an error's own fields. */
export type Reply<Value> =
  { value: Value; warnings: Warning[]; timings: Job['timings'] } | { failure: { code: ErrorCode; message: string } };

export type Service = ReturnType<typeof createService>;

/** What the worker offers. It keeps nothing between calls, so any worker can take any call. */
export function createService(host: Host, onProgress: (progress: Progress) => void) {
  const method =
    <Value>(work: (request: Request, job: Job) => Promise<Value>, moved: (value: Value) => Transferable[]) =>
    async (request: Request): Promise<Reply<Value>> => {
      const { limits, options, wantsProgress } = request;
      const job = new Job({
        host,
        limits,
        allowPartial: options.allowPartial,
        onProgress: wantsProgress ? onProgress : undefined,
      });
      try {
        const value = await work(request, job);
        job.enter(undefined);
        return transfer({ value, warnings: job.warnings, timings: job.timings }, moved(value));
      } catch (error) {
        if (error instanceof OffcutError) return { failure: { code: error.code, message: error.message } };
        const message = `The worker failed (${String(error)}). It may be out of memory; try a smaller size.`;
        return { failure: { code: 'worker-failed', message } };
      }
    };
  return {
    ready: (): true => true,
    probe: method(
      async ({ file }, job) => (await openImage(file, job)).info,
      () => [],
    ),
    crop: method(
      ({ file, options }, job) => render(file, options, job),
      ({ bytes }) => [bytes.buffer as ArrayBuffer],
    ),
    pixels: method(
      ({ file, options }, job) => renderPixels(file, options, job),
      ({ data }) => [data.buffer],
    ),
  };
}
