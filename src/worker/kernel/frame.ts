import type { Size } from '../../core/edit.ts';
import type { Raster } from '../image.ts';
import type { Kernel, Pointer } from './kernel.ts';

/** What a frame's planes hold. `adobe-cmyk` has 255 for no ink, and so has the K of `ycck`. */
export type Channels = 'grey' | 'rgb' | 'ycc' | 'cmyk' | 'adobe-cmyk' | 'ycck';

export interface FramePlane extends Size {
  at: Pointer;
}

/** A shrunk, upright picture, as planes in the kernel's memory. */
export class Frame implements Raster {
  readonly width: number;
  readonly height: number;
  readonly channels: Channels;
  /** Planes 1 and 2 are half as wide and half as high, rounded up. */
  readonly halfChroma: boolean;
  readonly planes: FramePlane[];
  readonly #kernel: Kernel;
  readonly #row: Pointer;

  constructor(kernel: Kernel, size: Size, channels: Channels, halfChroma: boolean) {
    this.#kernel = kernel;
    this.width = size.width;
    this.height = size.height;
    this.channels = channels;
    this.halfChroma = halfChroma && channels === 'ycc';
    this.#row = kernel.wasm.allocate(size.width * 4);
    const count = channels === 'grey' ? 1 : channels === 'rgb' || channels === 'ycc' ? 3 : 4;
    this.planes = Array.from({ length: count }, (_, index) => {
      const divisor = this.halfChroma && index > 0 ? 2 : 1;
      const width = Math.ceil(size.width / divisor);
      const height = Math.ceil(size.height / divisor);
      return { width, height, at: kernel.wasm.allocate(width * height) };
    });
  }

  read(top: number, rows: number, into: Uint8ClampedArray): void {
    const { width, channels, halfChroma } = this;
    const ycc = channels === 'ycc' || channels === 'ycck';
    const row = this.#kernel.bytes(this.#row, width * 4);
    for (let y = top; y < top + rows; y++) {
      const [first = 0, second = first, third = first, fourth = 0] = this.planes.map(
        (plane, index) => plane.at + (halfChroma && index > 0 ? y >> 1 : y) * plane.width,
      );
      this.#kernel.wasm.planesToRgba(this.#row, width, first, second, third, fourth, ycc, halfChroma);
      into.set(row, (y - top) * row.length);
    }
    const pixels = into.subarray(0, rows * row.length);
    if (channels === 'adobe-cmyk') invert(pixels, 0, 1);
    if (channels === 'ycck') invert(pixels, 3, 4);
  }
}

function invert(pixels: Uint8ClampedArray, first: number, step: number): void {
  for (let at = first; at < pixels.length; at += step) pixels[at] = 255 - (pixels[at] as number);
}
