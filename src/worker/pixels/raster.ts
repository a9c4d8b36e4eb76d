import type { Size } from '../../core/edit.ts';
import type { Pixels } from '../../core/protocol.ts';

import type { Job } from '../runtime/job.ts';

/** Pixels that are made on demand, a strip at a time, so that no stage needs a whole RGBA copy. */
export interface Raster extends Size {
  /** Writes `rows` rows from row `top` to the start of `into`: straight RGBA, tightly packed. Rows may be re-read. */
  read(top: number, rows: number, into: Uint8ClampedArray): void;
}

/** Changes rows of RGBA in place. `top` is the number of the first. */
export type Convert = (pixels: Uint8ClampedArray, top: number) => void;

/** A picture whose rows pass through `convert` as they are read. */
export function mapPixels(raster: Raster, convert: Convert, job: Job): Raster {
  const { width, height } = raster;
  return {
    width,
    height,
    read(top, rows, into) {
      const previous = job.enter('transform');
      raster.read(top, rows, into);
      convert(into.subarray(0, width * rows * 4), top);
      job.enter(previous);
    },
  };
}

export function rasterOf({ data, width, height }: Size & { data: Uint8Array | Uint8ClampedArray }): Raster {
  return {
    width,
    height,
    read: (top, rows, into) => into.set(data.subarray(top * width * 4, (top + rows) * width * 4)),
  };
}

export function readAll(raster: Raster): Pixels {
  const { width, height } = raster;
  const data = new Uint8ClampedArray(width * height * 4);
  raster.read(0, height, data);
  return { data, width, height };
}

/** Some codecs build their result with `ImageData`, which Node lacks. */
export function provideImageData(): void {
  (globalThis as { ImageData?: unknown }).ImageData ??= class {
    constructor(
      readonly data: Uint8ClampedArray,
      readonly width: number,
      readonly height: number,
    ) {}
  };
}
