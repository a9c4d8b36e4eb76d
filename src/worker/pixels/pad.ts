import type { Rect, Size } from '../../core/edit.ts';
import type { Raster } from './raster.ts';

/** Puts `picture` at `place` on a background of the given size. */
export function pad(picture: Raster, place: Rect, { width, height }: Size, background: Uint8ClampedArray): Raster {
  if (place.width === width && place.height === height) return picture;
  const blank = new Uint8ClampedArray(width * 4).map((_, at) => background[at % 4] as number);
  return {
    width,
    height,
    read(top, rows, into) {
      for (let row = 0; row < rows; row++) {
        into.set(blank, row * blank.length);
        const y = top + row - place.y;
        if (y >= 0 && y < place.height) picture.read(y, 1, into.subarray(row * blank.length + place.x * 4));
      }
    },
  };
}
