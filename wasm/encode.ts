// Encodes baseline JPEG scan data (T.81 F.1), a row of MCUs at a time.

import { allocate } from './memory';
import { ZIGZAG } from './zigzag';

const ROW_BYTES = 32;
/** By pixel: the cosine of each frequency, as 8 f32. */
const COSINES = memory.data(8 * ROW_BYTES, 16);
const PIXELS = memory.data(8 * ROW_BYTES, 16);
const COLUMNS = memory.data(ROW_BYTES, 16);
const EDGE_BLOCK = memory.data(64, 16);
const QUANTISED = memory.data(128, 16);
const ORDERED = memory.data(128, 16);
const SIXTEEN_ZEROS = 0xf0;

@unmanaged
class Encoder {
  /** 64 f32 in block order: one over each quantiser. */
  reciprocals: usize;
  /** By symbol: code << 8 | length. */
  dcCodes: usize;
  acCodes: usize;
  predictor: i32;
  /** The rows to encode next. Blocks that pass their edge repeat the last pixel. */
  strip: usize;
  width: i32;
  rows: i32;
}

let pending: u64 = 0;
let pendingBits = 0;
let output: usize = 0;

function createCodes(spec: usize): usize {
  const codes = allocate(256 * 4);
  let symbol = spec + 16;
  let code = 0;
  for (let length = 1; length <= 16; length++) {
    for (let count = <i32>load<u8>(spec + length - 1); count > 0; count--) {
      store<i32>(codes + <usize>load<u8>(symbol++) * 4, (code++ << 8) | length);
    }
    code <<= 1;
  }
  return codes;
}

/** One for each component, before the first row. `quant` is 64 bytes in file order; the tables are as in a file. */
export function createEncoder(quant: usize, dcSpec: usize, acSpec: usize): Encoder {
  const encoder = changetype<Encoder>(allocate(offsetof<Encoder>()));
  encoder.reciprocals = allocate(64 * 4);
  encoder.dcCodes = createCodes(dcSpec);
  encoder.acCodes = createCodes(acSpec);
  for (let k = 0; k < 64; k++) {
    store<f32>(encoder.reciprocals + <usize>load<u8>(ZIGZAG + k) * 4, <f32>1 / <f32>load<u8>(quant + k));
    const frequency = k & 7;
    const cosine = frequency === 0 ? Math.SQRT1_2 : Math.cos((<f64>((2 * (k >> 3) + 1) * frequency) * Math.PI) / 16);
    store<f32>(COSINES + k * 4, <f32>(cosine / 2));
  }
  pendingBits = 0;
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
    v128.store(PIXELS + row * ROW_BYTES, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(levels)));
    v128.store(PIXELS + row * ROW_BYTES, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(levels)), 16);
  }
}

/** `COLUMNS` becomes the sum of the 8 `rows`, each times one of 8 f32 that lie `step` apart from `factors` on. */
// @inline
function mixRows(rows: usize, factors: usize, step: i32): void {
  let left = f32x4.splat(0);
  let right = left;
  for (let index = 0; index < 8; index++) {
    const factor = v128.load32_splat(factors + index * step);
    left = f32x4.add(left, f32x4.mul(factor, v128.load(rows + index * ROW_BYTES)));
    right = f32x4.add(right, f32x4.mul(factor, v128.load(rows + index * ROW_BYTES, 16)));
  }
  v128.store(COLUMNS, left);
  v128.store(COLUMNS, right, 16);
}

// @inline
function quantise(values: usize, reciprocals: usize): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(v128.load(values), v128.load(reciprocals))));
}

/** From `PIXELS` to `ORDERED`. Returns a bit for each coefficient that is not zero. */
function transformBlock(reciprocals: usize): u64 {
  for (let row = 0; row < 8; row++) {
    mixRows(PIXELS, COSINES + row * 4, ROW_BYTES);
    mixRows(COSINES, COLUMNS, 4);
    const at = reciprocals + row * ROW_BYTES;
    v128.store(QUANTISED + row * 16, i16x8.narrow_i32x4_s(quantise(COLUMNS, at), quantise(COLUMNS + 16, at + 16)));
  }
  for (let k = 0; k < 64; k++) store<i16>(ORDERED + k * 2, load<i16>(QUANTISED + <usize>load<u8>(ZIGZAG + k) * 2));
  let nonzero: u64 = 0;
  for (let k = 0; k < 64; k += 8) {
    nonzero |= (<u64>i16x8.bitmask(i16x8.ne(v128.load(ORDERED + k * 2), i16x8.splat(0)))) << k;
  }
  return nonzero;
}

// @inline
function putBits(bits: u32, length: i32): void {
  pending = (pending << length) | bits;
  let count = pendingBits + length;
  let to = output;
  while (count >= 8) {
    count -= 8;
    const byte = <u32>(pending >> count) & 0xff;
    // The high byte is the stuffed zero, kept only after 0xFF.
    store<u16>(to, byte);
    to += byte === 0xff ? 2 : 1;
  }
  pendingBits = count;
  output = to;
}

/** Writes the symbol for `run` zeros and `value`, then the value's own bits. */
// @inline
function putValue(codes: usize, run: i32, value: i32): void {
  const size = 32 - clz(abs(value));
  const entry = load<u32>(codes + ((run << 4) | size) * 4);
  putBits(((entry >> 8) << size) | ((value + (value >> 31)) & ((1 << size) - 1)), (entry & 0xff) + size);
}

function encodeBlock(encoder: Encoder, x: i32, y: i32): void {
  loadBlock(encoder, x, y);
  let nonzero = transformBlock(encoder.reciprocals) & ~1;
  const dc = <i32>load<i16>(ORDERED);
  putValue(encoder.dcCodes, 0, dc - encoder.predictor);
  encoder.predictor = dc;
  let previous = 0;
  for (; nonzero !== 0; nonzero &= nonzero - 1) {
    const k = <i32>ctz(nonzero);
    let run = k - previous - 1;
    for (; run > 15; run -= 16) putValue(encoder.acCodes, SIXTEEN_ZEROS >> 4, 0);
    putValue(encoder.acCodes, run, load<i16>(ORDERED + k * 2));
    previous = k;
  }
  if (previous < 63) putValue(encoder.acCodes, 0, 0);
}

/** Encodes the strips to `to`, with `factor` x `factor` luma blocks an MCU. Returns the bytes written. */
export function encodeRow(luma: Encoder, cb: Encoder, cr: Encoder, factor: i32, last: bool, to: usize): usize {
  output = to;
  for (let x = 0; x * factor < luma.width; x += 8) {
    for (let down = 0; down < factor; down++) {
      for (let across = 0; across < factor; across++) encodeBlock(luma, x * factor + across * 8, down * 8);
    }
    encodeBlock(cb, x, 0);
    encodeBlock(cr, x, 0);
  }
  if (last) putBits(0x7f, 7);
  return output - to;
}
