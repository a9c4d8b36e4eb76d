// An inverse DCT that makes size x size pixels from a block's lowest size x size frequencies.
//
// The row pass happens as coefficients are decoded: each adds its dequantised cosine wave to one row of `ROWS`.
// Zeros cost nothing, and no coefficient block is ever stored. `finishBlock` then does the column pass.

import { allocate } from '../memory';
import { rounded } from '../pixels/lanes';
import { ZIGZAG } from './zigzag';

/** A row is 8 f32. */
export const ROW_BYTES = 32;
const ROWS = memory.data(8 * ROW_BYTES, 16);

@unmanaged
export class Idct {
  size: i32;
  /** One past the last coefficient, in file order, that this size uses. */
  needed: u32;
  /** By coefficient in file order: quantiser * cosine, for each pixel of a row. */
  waves: usize;
  /** By frequency: the cosine for each pixel of a column. */
  basis: usize;
  /** It is for a block that the crop cuts: it uses all 8x8 frequencies, and its bases have no symmetry. */
  cut: bool;
  dcQuantiser: i32;
}

/** What a frequency gives to pixel `x` of `size` (T.81 A.3.3). */
export function cosine(size: i32, frequency: i32, x: i32): f64 {
  return (frequency === 0 ? Math.SQRT1_2 : Math.cos((<f64>((2 * x + 1) * frequency) * Math.PI) / (2 * size))) / 2;
}

/** `quant` is 64 u16 in file order. A basis is a row for each of 8 frequencies: what it gives to each pixel. */
export function createIdct(size: i32, quant: usize, across: usize, down: usize, cut: bool): Idct {
  const idct = changetype<Idct>(allocate(offsetof<Idct>()));
  idct.size = size;
  idct.waves = allocate(64 * ROW_BYTES);
  idct.basis = down;
  idct.cut = cut;
  idct.dcQuantiser = load<u16>(quant);
  for (let k = 0; k < 64; k++) {
    const place = <i32>load<u8>(ZIGZAG + k);
    if (!cut && (place >> 3 >= size || (place & 7) >= size)) continue;
    idct.needed = k + 1;
    for (let x = 0; x < size; x++) {
      const wave = load<f32>(across + (place & 7) * ROW_BYTES + x * 4);
      store<f32>(idct.waves + k * ROW_BYTES + x * 4, wave * <f32>load<u16>(quant + k * 2));
    }
  }
  memory.fill(ROWS, 0, 8 * ROW_BYTES);
  return idct;
}

// @inline
function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

// @inline
export function addCoefficient(idct: Idct, k: u32, value: i32): void {
  const row = ROWS + (<usize>load<u8>(ZIGZAG + k) >> 3) * ROW_BYTES;
  const wave = idct.waves + k * ROW_BYTES;
  const amount = f32x4.convert_i32x4_s(i32x4.splat(value));
  v128.store(row, multiplyAdd(v128.load(row), amount, v128.load(wave)));
  if (idct.size > 4) v128.store(row, multiplyAdd(v128.load(row, 16), amount, v128.load(wave, 16)), 16);
}

/** Rounds, and adds the level shift. */
// @inline
function toLevels(sums: v128): v128 {
  return i32x4.add(rounded(sums), i32x4.splat(128));
}

/** The pixels of a block that has only a DC coefficient, at size 1. */
// @inline
export function flatLevel(idct: Idct, dc: i32): i32 {
  return min(max(((dc * idct.dcQuantiser + 4) >> 3) + 128, 0), 255);
}

function finishCutBlock(idct: Idct, to: usize, stride: i32): void {
  for (let y = 0; y < idct.size; y++) {
    let left = f32x4.splat(0);
    let right = left;
    for (let at: usize = 0; at < 8 * ROW_BYTES; at += ROW_BYTES) {
      const weight = v128.load32_splat(idct.basis + at + y * 4);
      left = multiplyAdd(left, weight, v128.load(ROWS + at));
      right = multiplyAdd(right, weight, v128.load(ROWS + at, 16));
    }
    const words = i16x8.narrow_i32x4_s(toLevels(left), toLevels(right));
    v128.store64_lane(to + y * stride, i8x16.narrow_i16x8_u(words, words), 0);
  }
  for (let at: usize = 0; at < 8 * ROW_BYTES; at += 16) v128.store(ROWS + at, f32x4.splat(0));
}

/** Writes the block and clears `ROWS`. Rows are written 4 or 8 bytes wide, so go from left to right. */
// @inline
export function finishBlock(idct: Idct, to: usize, stride: i32): void {
  const size = idct.size;
  const zero = f32x4.splat(0);
  if (idct.cut) {
    finishCutBlock(idct, to, stride);
    return;
  }
  if (size <= 4) {
    for (let y = 0; y < size; y++) {
      const cosines = idct.basis + y * 4;
      let sum = f32x4.mul(v128.load(ROWS), v128.load32_splat(cosines));
      sum = multiplyAdd(sum, v128.load(ROWS, ROW_BYTES), v128.load32_splat(cosines, ROW_BYTES));
      sum = multiplyAdd(sum, v128.load(ROWS, 2 * ROW_BYTES), v128.load32_splat(cosines, 2 * ROW_BYTES));
      sum = multiplyAdd(sum, v128.load(ROWS, 3 * ROW_BYTES), v128.load32_splat(cosines, 3 * ROW_BYTES));
      const words = i16x8.narrow_i32x4_s(toLevels(sum), zero);
      v128.store32_lane(to + y * stride, i8x16.narrow_i16x8_u(words, words), 0);
    }
    for (let row = 0; row < 4; row++) v128.store(ROWS + row * ROW_BYTES, zero);
    return;
  }
  // Even frequencies are the same in rows y and size - 1 - y, and odd ones are negated.
  for (let y = 0; y < size >> 1; y++) {
    let evenLeft = zero;
    let evenRight = zero;
    let oddLeft = zero;
    let oddRight = zero;
    for (let at: usize = 0; at < <usize>size * ROW_BYTES; at += 2 * ROW_BYTES) {
      const even = v128.load32_splat(idct.basis + at + y * 4);
      const odd = v128.load32_splat(idct.basis + at + y * 4, ROW_BYTES);
      evenLeft = multiplyAdd(evenLeft, even, v128.load(ROWS + at));
      evenRight = multiplyAdd(evenRight, even, v128.load(ROWS + at, 16));
      oddLeft = multiplyAdd(oddLeft, odd, v128.load(ROWS + at, ROW_BYTES));
      oddRight = multiplyAdd(oddRight, odd, v128.load(ROWS + at, ROW_BYTES + 16));
    }
    const upper = i16x8.narrow_i32x4_s(
      toLevels(f32x4.add(evenLeft, oddLeft)),
      toLevels(f32x4.add(evenRight, oddRight)),
    );
    const lower = i16x8.narrow_i32x4_s(
      toLevels(f32x4.sub(evenLeft, oddLeft)),
      toLevels(f32x4.sub(evenRight, oddRight)),
    );
    const bytes = i8x16.narrow_i16x8_u(upper, lower);
    v128.store64_lane(to + y * stride, bytes, 0);
    v128.store64_lane(to + (size - 1 - y) * stride, bytes, 1);
  }
  for (let at: usize = 0; at < 8 * ROW_BYTES; at += 16) v128.store(ROWS + at, zero);
}
