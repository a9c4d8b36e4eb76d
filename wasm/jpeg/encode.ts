// Turns strips of Y, Cb and Cr into baseline JPEG scan data, a row of MCUs at a time.

import { allocate } from '../memory';
import { rounded } from '../pixels/lanes';
import { COEFFICIENTS, Coder, writeBlock } from './writer';
import { ZIGZAG } from './zigzag';

/** A row is 8 f32. */
const ROW_BYTES = 32;
const BLOCK = memory.data(8 * ROW_BYTES, 16);
const TRANSPOSED = memory.data(8 * ROW_BYTES, 16);
const EDGE_BLOCK = memory.data(64, 16);

@unmanaged
class Encoder {
  coder: Coder;
  /** 64 f32, transposed: one over each quantiser, and over the gain that `transformColumns` leaves. */
  reciprocals: usize;
  /** The rows to encode next. Blocks that pass their edge repeat the last pixel. */
  strip: usize;
  width: i32;
  rows: i32;
}

function gain(frequency: i32): f64 {
  return frequency === 0 ? Math.sqrt(8) : 4 * Math.cos((<f64>frequency * Math.PI) / 16);
}

/** One for each component. `quant` is 64 bytes in file order. */
export function createEncoder(quant: usize, coder: Coder): Encoder {
  const encoder = changetype<Encoder>(allocate(offsetof<Encoder>()));
  encoder.coder = coder;
  encoder.reciprocals = allocate(64 * 4);
  for (let k = 0; k < 64; k++) {
    const row = <i32>load<u8>(ZIGZAG + k) >> 3;
    const column = <i32>load<u8>(ZIGZAG + k) & 7;
    const divisor = <f64>load<u8>(quant + k) * gain(row) * gain(column);
    store<f32>(encoder.reciprocals + (column * 8 + row) * 4, <f32>(1 / divisor));
  }
  return encoder;
}

export function setStrip(encoder: Encoder, strip: usize, width: i32, rows: i32): void {
  encoder.strip = strip;
  encoder.width = width;
  encoder.rows = rows;
}

function loadBlock(encoder: Encoder, x: i32, y: i32): void {
  let stride = encoder.width;
  let from = encoder.strip + y * stride + x;
  if (x + 8 > stride || y + 8 > encoder.rows) {
    for (let at = 0; at < 64; at++) {
      const row = min(y + (at >> 3), encoder.rows - 1);
      store<u8>(EDGE_BLOCK + at, load<u8>(encoder.strip + row * stride + min(x + (at & 7), stride - 1)));
    }
    from = EDGE_BLOCK;
    stride = 8;
  }
  for (let row = 0; row < 8; row++) {
    const levels = i16x8.sub(v128.load8x8_u(from + row * stride), i16x8.splat(128));
    v128.store(BLOCK + row * ROW_BYTES, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(levels)));
    v128.store(BLOCK + row * ROW_BYTES, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(levels)), 16);
  }
}

// @inline
function times(values: v128, factor: f32): v128 {
  return f32x4.mul(values, f32x4.splat(factor));
}

/** Sets rows `a` and `b` of four columns to a sum and a difference. */
// @inline
function butterfly(at: usize, a: usize, b: usize, left: v128, right: v128): void {
  v128.store(at + a * ROW_BYTES, f32x4.add(left, right));
  v128.store(at + b * ROW_BYTES, f32x4.sub(left, right));
}

// @inline
function sumOf(at: usize, row: usize): v128 {
  return f32x4.add(v128.load(at + row * ROW_BYTES), v128.load(at + (7 - row) * ROW_BYTES));
}

// @inline
function differenceOf(at: usize, row: usize): v128 {
  return f32x4.sub(v128.load(at + row * ROW_BYTES), v128.load(at + (7 - row) * ROW_BYTES));
}

/** The five-multiply DCT of Arai, Agui and Nakajima, down four columns, in place. */
// @inline
function transformColumns(at: usize): void {
  const sum0 = sumOf(at, 0);
  const sum1 = sumOf(at, 1);
  const sum2 = sumOf(at, 2);
  const sum3 = sumOf(at, 3);
  const odd0 = differenceOf(at, 0);
  const odd1 = differenceOf(at, 1);
  const odd2 = differenceOf(at, 2);
  const odd3 = differenceOf(at, 3);
  butterfly(at, 0, 4, f32x4.add(sum0, sum3), f32x4.add(sum1, sum2));
  const outer = f32x4.sub(sum0, sum3);
  butterfly(at, 2, 6, outer, times(f32x4.add(outer, f32x4.sub(sum1, sum2)), <f32>Math.SQRT1_2));
  const inner = f32x4.add(odd3, odd2);
  const middle = times(f32x4.add(odd2, odd1), <f32>Math.SQRT1_2);
  const edge = f32x4.add(odd1, odd0);
  const shared = times(f32x4.sub(inner, edge), 0.382683433);
  butterfly(at, 5, 3, f32x4.sub(odd0, middle), f32x4.add(times(inner, 0.5411961), shared));
  butterfly(at, 1, 7, f32x4.add(odd0, middle), f32x4.add(times(edge, 1.306562965), shared));
}

/** Four rows of four f32. */
// @inline
function transposeQuarter(from: usize, to: usize): void {
  const a = v128.load(from);
  const b = v128.load(from, ROW_BYTES);
  const c = v128.load(from, 2 * ROW_BYTES);
  const d = v128.load(from, 3 * ROW_BYTES);
  const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
  v128.store(to, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7), ROW_BYTES);
  v128.store(to, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5), 2 * ROW_BYTES);
  v128.store(to, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7), 3 * ROW_BYTES);
}

// @inline
function quantise(offset: usize, reciprocals: usize): v128 {
  return rounded(f32x4.mul(v128.load(TRANSPOSED + offset), v128.load(reciprocals + offset)));
}

function encodeBlock(encoder: Encoder, x: i32, y: i32): void {
  loadBlock(encoder, x, y);
  for (let half: usize = 0; half < 2; half++) {
    transformColumns(BLOCK + half * 16);
    transposeQuarter(BLOCK + half * 16, TRANSPOSED + half * 4 * ROW_BYTES);
    transposeQuarter(BLOCK + half * 16 + 4 * ROW_BYTES, TRANSPOSED + half * 4 * ROW_BYTES + 16);
  }
  for (let half: usize = 0; half < 2; half++) transformColumns(TRANSPOSED + half * 16);
  const reciprocals = encoder.reciprocals;
  for (let at: usize = 0; at < 8 * ROW_BYTES; at += ROW_BYTES) {
    v128.store(COEFFICIENTS + at / 2, i16x8.narrow_i32x4_s(quantise(at, reciprocals), quantise(at + 16, reciprocals)));
  }
  writeBlock(encoder.coder);
}

/** Encodes the strips, with `factor` x `factor` luma blocks an MCU. */
export function encodeRow(luma: Encoder, cb: Encoder, cr: Encoder, factor: i32): void {
  for (let x = 0; x * factor < luma.width; x += 8) {
    for (let down = 0; down < factor; down++) {
      for (let across = 0; across < factor; across++) encodeBlock(luma, x * factor + across * 8, down * 8);
    }
    encodeBlock(cb, x, 0);
    encodeBlock(cr, x, 0);
  }
}
