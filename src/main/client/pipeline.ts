import type { Rect } from '../../core/edit.ts';
import { OffcutError } from '../../core/errors.ts';
import { defaultLimits, type Limits } from '../../core/limits.ts';
import type { CallOptions, CropOptions, MaxSize } from '../../core/output.ts';
import type { Info, Result } from '../../core/result.ts';
import type { Request } from '../../worker/service.ts';
import type { Platform } from './platform.ts';
import { race } from './race.ts';
import { Runner } from './runner.ts';
import { copyBlob, toBlob } from './source.ts';

/** The options of `preview`. */
export interface PreviewOptions extends MaxSize, CallOptions {
  /** In upright pixels. Defaults to the whole photo. */
  rect?: Rect;
}

/** A photo whose compressed bytes are kept for repeated work. */
export interface PhotoOf<Preview> {
  readonly info: Info;
  /** Upright sRGB pixels, no larger than asked. */
  preview(options?: PreviewOptions): Promise<Preview>;
  crop(options?: CropOptions): Promise<Result>;
  /** Drops the bytes. Pending and later calls reject with `disposed`. */
  close(): void;
}

/** A worker, and the calls that run on it in turn. */
export interface PipelineOf<Source, Preview> {
  /** Crops once, streaming the file. */
  crop(source: Source, options?: CropOptions): Promise<Result>;
  /** Reads the header only. */
  probe(source: Source, options?: Pick<CallOptions, 'signal'>): Promise<Info>;
  /** Copies the compressed bytes, so that the photo survives a change to its file and the loss of a worker. */
  open(source: Source, options?: Pick<CallOptions, 'signal'>): Promise<PhotoOf<Preview>>;
  /** Ends the worker. Pending and later calls reject with `disposed`. */
  dispose(): void;
}

type Signals = (AbortSignal | undefined)[];

/** Runs `work` with one signal that follows all of `signals`, and rejects as soon as that aborts. */
async function abortable<Value>(signals: Signals, work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
  const controller = new AbortController();
  const abort = (event: Event): void => controller.abort((event.target as AbortSignal).reason);
  for (const signal of signals) signal?.throwIfAborted();
  for (const signal of signals) signal?.addEventListener('abort', abort);
  try {
    return await race(work(controller.signal), controller.signal);
  } finally {
    for (const signal of signals) signal?.removeEventListener('abort', abort);
  }
}

const nameOf = (source: unknown): string | undefined => (source instanceof File ? source.name : undefined);

/** Starts nothing until its first call. */
export function pipelineOn<Source, Preview>(
  platform: Platform<Preview>,
  ownLimits?: Partial<Limits>,
): PipelineOf<Source, Preview> {
  const limits = { ...defaultLimits, ...ownLimits };
  const runner = new Runner(platform.spawn);
  const life = new AbortController();
  const load = async (source: Source, signal: AbortSignal): Promise<Blob> =>
    toBlob(await platform.resolve(source, signal), limits);
  const request = (file: Blob, { signal: _, onProgress, ...options }: CropOptions): Request => ({
    file,
    limits,
    options,
    wantsProgress: onProgress !== undefined,
  });
  const probe = async (file: Blob, signal: AbortSignal): Promise<Info> =>
    (await runner.run((service) => service.probe(request(file, {})), signal)).value;

  async function crop(
    file: Blob,
    name: string | undefined,
    options: CropOptions,
    signal: AbortSignal,
  ): Promise<Result> {
    const start = performance.now();
    const reply = await runner.run((service) => service.crop(request(file, options)), signal, options.onProgress);
    const { bytes, ...value } = reply.value;
    const [parts, type] = [[bytes as BlobPart], `image/${value.format}`];
    const ending = value.format === 'jpeg' ? 'jpg' : value.format;
    const blob =
      name === undefined
        ? new Blob(parts, { type })
        : new File(parts, `${name.replace(/\.[^.]*$/, '')}.${ending}`, { type });
    return {
      blob,
      ...value,
      warnings: reply.warnings,
      timings: { ...reply.timings, total: performance.now() - start },
    };
  }

  function photoOf(file: Blob, name: string | undefined, info: Info): PhotoOf<Preview> {
    const open = new AbortController();
    return {
      info,
      crop: (options = {}) =>
        abortable([life.signal, open.signal, options.signal], (signal) => crop(file, name, options, signal)),
      preview: ({ maxWidth, maxHeight, ...options } = {}) =>
        abortable([life.signal, open.signal, options.signal], async (signal) => {
          const asked = request(file, { ...options, size: { maxWidth, maxHeight } });
          const { value } = await runner.run((service) => service.pixels(asked), signal, options.onProgress);
          return platform.toPreview(value);
        }),
      close() {
        file = new Blob();
        open.abort(new OffcutError('disposed', 'This photo was closed. Open it again.'));
      },
    };
  }

  return {
    crop: (source, options = {}) =>
      abortable([life.signal, options.signal], async (signal) =>
        crop(await load(source, signal), nameOf(source), options, signal),
      ),
    probe: (source, options) =>
      abortable([life.signal, options?.signal], async (signal) => probe(await load(source, signal), signal)),
    open: (source, options) =>
      abortable([life.signal, options?.signal], async (signal) => {
        const file = await copyBlob(await load(source, signal));
        return photoOf(file, nameOf(source), await probe(file, signal));
      }),
    dispose() {
      life.abort(new OffcutError('disposed', 'This pipeline was disposed. Create a new one.'));
      runner.stop();
    },
  };
}
