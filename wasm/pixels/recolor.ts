// A profile's conversion on 4:2:0 planes, in place. Four pixels share their chroma, so their mean colour alone is
// converted, and each pixel's luma moves by as much as the mean's did.

import { planesToRgba, rgbaToYcc } from './convert';
import { convertColors, Profile } from './profile';
import { halveRows } from './samples';

/** Of the scratch: what a vector may overrun a row by. */
const GAP = 32;

// @inline
function doubled(samples: v128): v128 {
  return i8x16.shuffle(samples, samples, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
}

/** `before` and `after` have a sample for each two pixels. The next row follows at once, so nothing past the end changes. */
function shift(row: usize, width: i32, before: usize, after: usize): void {
  let x = 0;
  for (; x + 16 <= width; x += 16) {
    const from = doubled(v128.load(before + (x >> 1)));
    const to = doubled(v128.load(after + (x >> 1)));
    v128.store(
      row + x,
      i8x16.sub_sat_u(i8x16.add_sat_u(v128.load(row + x), i8x16.sub_sat_u(to, from)), i8x16.sub_sat_u(from, to)),
    );
  }
  for (; x < width; x++) {
    const level = <i32>load<u8>(row + x) + load<u8>(after + (x >> 1)) - load<u8>(before + (x >> 1));
    store<u8>(row + x, min(max(level, 0), 255));
  }
}

/** The planes are tightly packed, and start at an even row. `scratch` is four bytes a pixel of a row, and 320 more. */
export function convertPlanes(
  profile: Profile,
  luma: usize,
  cb: usize,
  cr: usize,
  width: i32,
  rows: i32,
  scratch: usize,
): void {
  const samples = (width + 1) >> 1;
  const before = scratch;
  const after = before + samples + GAP;
  const newCb = after + samples + GAP;
  const newCr = newCb + samples + GAP;
  const rgba = newCr + samples + GAP;
  for (let y = 0, at = 0; y < rows; y += 2, at += samples) {
    const upper = luma + y * width;
    const lower = y + 1 < rows ? upper + width : upper;
    halveRows(upper, lower, width, before);
    planesToRgba(rgba, samples, before, cb + at, cr + at, 0, true, false);
    convertColors(profile, rgba, samples);
    rgbaToYcc(rgba, samples, 1, 1, after, newCb, newCr);
    memory.copy(cb + at, newCb, samples);
    memory.copy(cr + at, newCr, samples);
    shift(upper, width, before, after);
    if (lower !== upper) shift(lower, width, before, after);
  }
}
