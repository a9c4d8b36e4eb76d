// A matrix profile as the tables that `wasm/pixels/profile.ts` works from.

import type { Kernel, Pointer } from '../../pixels/kernel.ts';
import { type Matrix, multiply } from './algebra.ts';
import { gainAt, LIFTS, LUMINANCE } from './hdr.ts';
import { levelOf, toBt2020, toLinearSrgb } from './matrix.ts';
import type { MatrixProfile } from './profile.ts';

const LINEAR_STEPS = 8191;
/** A function's table has 128 values for each doubling of its argument, from 2^-20 to 2^8. */
const TABLE = { least: -20, most: 8, steps: 128 };

let srgbLevels: Uint8ClampedArray | undefined;

/** Three or four rows of three, by column. */
export function putColumns(kernel: Kernel, matrix: Matrix): Pointer {
  return kernel.put(new Float32Array(12).map((_, at) => matrix[at % 4]?.[at >> 2] ?? 0));
}

export function putFunction(kernel: Kernel, valueAt: (argument: number) => number): Pointer {
  const { least, most, steps } = TABLE;
  const argument = (at: number): number => 2 ** (least + Math.floor(at / steps)) * (1 + (at % steps) / steps);
  return kernel.put(new Float32Array((most - least) * steps + 1).map((_, at) => valueAt(argument(at))));
}

/** The way from a profile to sRGB. Its curves may have 256 levels or 65,536. */
export function putProfile(kernel: Kernel, profile: MatrixProfile): Pointer {
  const { curves, hdr, primaries } = profile;
  srgbLevels ??= new Uint8ClampedArray(LINEAR_STEPS + 1).map((_, step) => levelOf(step / LINEAR_STEPS));
  // Channels that are alike share a table, which then stays in the cache.
  const tables = new Map([...new Set(curves)].map((curve) => [curve, kernel.put(curve)]));
  const [red = 0, green = 0, blue = 0] = curves.map((curve) => tables.get(curve));
  const made = kernel.wasm.createProfile(
    red,
    green,
    blue,
    putColumns(kernel, toLinearSrgb(profile)),
    kernel.put(srgbLevels),
  );
  if (hdr && primaries) {
    const wide = toBt2020(primaries);
    const columns = putColumns(kernel, [...wide, ...multiply([[...LUMINANCE]], wide)]);
    kernel.wasm.setToneMap(made, columns, putFunction(kernel, LIFTS[hdr]), putFunction(kernel, gainAt));
  }
  return made;
}
