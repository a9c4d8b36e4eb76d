import names from 'color-name';
import type { Rect, Size } from '../../core/edit.ts';
import { invalid } from '../../core/options.ts';
import type { Raster } from '../image.ts';

/** RGBA from a CSS name or hex colour. An `opaque` output shows white through any transparency. */
export function parseBackground(css: string, opaque: boolean): Uint8ClampedArray {
  const name = css.trim().toLowerCase();
  let rgba: number[];
  if (name === 'transparent') rgba = [0, 0, 0, 0];
  else if (Object.hasOwn(names, name)) rgba = [...names[name as keyof typeof names]];
  else if (/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.test(name)) {
    const digits = name.length > 5 ? name.slice(1) : name.slice(1).replace(/./g, '$&$&');
    rgba = (digits.match(/../g) ?? []).map((pair) => Number.parseInt(pair, 16));
  } else throw invalid(`background must be a CSS colour name or a hex colour, but is ${css}.`);
  const [red = 0, green = 0, blue = 0, alpha = 255] = rgba;
  if (!opaque) return Uint8ClampedArray.of(red, green, blue, alpha);
  return Uint8ClampedArray.from([red, green, blue, 255], (level) => 255 + ((level - 255) * alpha) / 255);
}

/** Puts `picture` at `place` on a background of the given size. */
export function pad(picture: Raster, place: Rect, { width, height }: Size, background: Uint8ClampedArray): Raster {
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
