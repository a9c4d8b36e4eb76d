import { intoSrgb, lightOf, outOfSrgb, type Recolor } from '../../containers/icc/matrix.ts';
import { readMatrixProfile, usesTables } from '../../containers/icc/profile.ts';
import type { Job } from '../../runtime/job.ts';
import { lcmsIntoSrgb } from './lcms.ts';

/** The levels that show an sRGB colour in the profile `icc`. */
export async function inProfile(
  color: Uint8ClampedArray,
  icc: Uint8Array | undefined,
  job: Job,
): Promise<Uint8ClampedArray> {
  if (!icc || color[3] === 0) return color;
  const levels = Float64Array.from(color.subarray(0, 3));
  // Every JPEG result has a white background, which is no reason to fetch Little CMS.
  if (usesTables(icc) && levels.every((level) => level === 255)) return color;
  const [tables, matrix] = [await lcmsIntoSrgb(icc, job), readMatrixProfile(icc)];
  if (tables) search(levels, tables);
  else if (matrix?.hdr) search(levels, intoSrgb(matrix));
  else if (matrix) outOfSrgb(matrix)(levels);
  return Uint8ClampedArray.of(...levels, color[3] as number);
}

/** Near to the eye's sense of distance, and with no steep place by 0, where saturated colours lie. */
const perceived = (levels: Float64Array): Float64Array => levels.map((level) => Math.asinh(lightOf(level) * 16));

/** Finds the levels that `forward` shows most like `levels`, coarse to fine. Many profiles have no table for the way back. */
function search(levels: Float64Array, forward: Recolor): void {
  const wanted = perceived(levels);
  let [best, least] = [[128, 128, 128], Infinity];
  for (let step = 64; step >= 1; ) {
    const centre = best;
    for (let index = 0; index < 125; index++) {
      const tried = centre.map((level, axis) =>
        Math.min(Math.max(level + ((Math.floor(index / 5 ** axis) % 5) - 2) * step, 0), 255),
      );
      const shown = Float64Array.from(tried);
      forward(shown);
      // HDR's brightest levels all look alike on an SDR screen, and the least of them glares least on another.
      const glare = Math.max(...tried) * 1e-8;
      const distance = perceived(shown).reduce(
        (sum, value, axis) => sum + (value - (wanted[axis] as number)) ** 2,
        glare,
      );
      if (distance < least) [best, least] = [tried, distance];
    }
    if (best === centre) step >>= 1;
  }
  levels.set(best);
}
