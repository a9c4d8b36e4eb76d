import type { Size } from '../../core/edit.ts';
import { OffcutError } from '../../core/errors.ts';
import type { InputFormat } from '../../core/result.ts';
import { blobOf, type InputFile } from '../file.ts';
import type { Decoded, FrameRequest, Image } from '../image.ts';
import type { Job } from '../job.ts';
import { kernelFor } from '../kernel/kernel.ts';
import { Resampler } from '../kernel/resample.ts';
import { corrupt, truncated } from './faults.ts';
import { infoOf } from './info.ts';

/** A bitmap is read through a canvas this large, far under any browser's limit. */
const TILE = { width: 4096, height: 128 };
/** Brave and Firefox shift levels by about one to hinder fingerprinting. */
const MOST_NOISE = 4;
/** The browser's bitmap, and its decoder's copy. */
export const BITMAP_BYTES = 8;

/** Why the browser's decoders cannot be used, if they cannot. */
export function canvasFault(format: string): OffcutError | undefined {
  if (typeof OffscreenCanvas === 'undefined') {
    return new OffcutError('unsupported-format', `Reading ${format} needs a browser. Convert the file to PNG first.`);
  }
  const side = 16;
  const level = (at: number): number => (at % 4 === 3 ? 255 : (at * 37) % 251);
  const pattern = new Uint8ClampedArray(side * side * 4).map((_, at) => level(at));
  const context = new OffscreenCanvas(side, side).getContext('2d', { willReadFrequently: true });
  context?.putImageData(new ImageData(pattern, side, side), 0, 0);
  const readBack = context?.getImageData(0, 0, side, side).data;
  if (readBack?.every((value, at) => Math.abs(value - level(at)) <= MOST_NOISE)) return undefined;
  return new OffcutError(
    'unsupported-environment',
    `This browser scrambles canvas pixels, which reading ${format} needs. Allow canvas access, or use a JPEG, PNG or WebP.`,
  );
}

/** Undefined when the browser cannot decode the file, or finds another size in it. The bitmap is in sRGB. */
export async function decodeBitmap(file: Blob, { width, height }: Size, job: Job): Promise<ImageBitmap | undefined> {
  job.enter('decode');
  const bitmap = await createImageBitmap(file, { premultiplyAlpha: 'none' }).catch(() => undefined);
  if (bitmap?.width === width && bitmap.height === height) return bitmap;
  bitmap?.close();
  return undefined;
}

/** Resamples a bitmap, and closes it. */
export async function readBitmap(
  bitmap: ImageBitmap,
  requests: FrameRequest[],
  alpha: boolean,
  job: Job,
): Promise<Decoded> {
  const canvas = new OffscreenCanvas(1, 1);
  try {
    const sink = new Resampler(await kernelFor(job), requests, alpha, job);
    const { x, y, width, height } = sink.region;
    Object.assign(canvas, { width: Math.min(width, TILE.width), height: Math.min(height, TILE.height) });
    const context = canvas.getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
    const strip = new Uint8Array(width * canvas.height * 4);
    for (let top = 0; top < height; top += canvas.height) {
      const rows = Math.min(canvas.height, height - top);
      for (let left = 0; left < width; left += canvas.width) {
        const across = Math.min(canvas.width, width - left);
        context.clearRect(0, 0, across, rows);
        context.drawImage(bitmap, x + left, y + top, across, rows, 0, 0, across, rows);
        const { data } = context.getImageData(0, 0, across, rows);
        for (let row = 0; row < rows; row++) {
          strip.set(data.subarray(row * across * 4, (row + 1) * across * 4), (row * width + left) * 4);
        }
      }
      sink.write(strip, 0, width * 4, rows);
    }
    return { frames: sink.finish(), decoder: 'browser' };
  } finally {
    bitmap.close();
    // Safari keeps a dropped canvas's memory until it is sized away.
    canvas.width = 0;
  }
}

/** An image of a format that only the browser decodes. `check` may fail or warn first. */
export function browserImage(
  format: InputFormat,
  file: InputFile,
  header: Size & { alpha: boolean },
  check: () => void,
  job: Job,
): Image {
  const name = format.toUpperCase();
  return {
    info: infoOf(format, file, header, job),
    model: 'rgb',
    decodeBytes: () => header.width * header.height * BITMAP_BYTES,
    async decode(requests) {
      const fault = canvasFault(name);
      if (fault) throw fault;
      check();
      const bitmap = await decodeBitmap(new Blob([await blobOf(file)], { type: `image/${format}` }), header, job);
      if (!bitmap)
        throw job.warnings.some(({ code }) => code === 'truncated-image')
          ? truncated(name)
          : corrupt(name, 'the browser cannot decode it');
      return readBitmap(bitmap, requests, header.alpha, job);
    },
  };
}
