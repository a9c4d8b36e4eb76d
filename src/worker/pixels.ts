import type { Size } from '../core/edit.ts';
import type { Raster } from './image.ts';

/** A whole picture as straight RGBA, tightly packed. */
export interface Pixels extends Size {
  data: Uint8ClampedArray<ArrayBuffer>;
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
