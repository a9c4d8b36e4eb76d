// Huffman-codes blocks of coefficients as baseline scan data (T.81 F.1.2).

import { allocate } from '../memory';
import { ZIGZAG } from './zigzag';

/** The block to write next: 64 i16, column by column. */
export const COEFFICIENTS = memory.data(128, 16);
/** By coefficient in file order: its number in `COEFFICIENTS`. */
export const PLACES = memory.data(64, 16);

/** One component's tables and DC predictor. */
@unmanaged
export class Coder {
  /** By symbol: code << 8 | length. */
  dcCodes: usize;
  acCodes: usize;
  predictor: i32;
}

let pending: u64 = 0;
let pendingBits = 0;
let outputStart: usize = 0;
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

/** The tables are as in a file. Make every coder before the first row. */
export function createCoder(dcSpec: usize, acSpec: usize): Coder {
  const coder = changetype<Coder>(allocate(offsetof<Coder>()));
  coder.dcCodes = createCodes(dcSpec);
  coder.acCodes = createCodes(acSpec);
  pendingBits = 0;
  for (let k = 0; k < 64; k++) store<u8>(PLACES + k, ((load<u8>(ZIGZAG + k) & 7) << 3) | (load<u8>(ZIGZAG + k) >> 3));
  return coder;
}

export function startRow(to: usize): void {
  outputStart = to;
  output = to;
}

/** For a new restart interval. */
export function restartCoder(coder: Coder): void {
  coder.predictor = 0;
}

/** Returns the bytes written since `startRow`. With `last`, a marker follows, so the last byte is filled up. */
export function finishRow(last: bool): usize {
  if (last) putBits(0x7f, 7);
  putBytes();
  if (last) pendingBits = 0;
  return output - outputStart;
}

function putBytes(): void {
  while (pendingBits >= 8) {
    pendingBits -= 8;
    const byte = <u32>(pending >> pendingBits) & 0xff;
    // The high byte is the stuffed zero, kept only after 0xFF.
    store<u16>(output, byte);
    output += byte === 0xff ? 2 : 1;
  }
}

/** At most 32 bits. */
// @inline
function putBits(bits: u32, length: i32): void {
  pending = (pending << length) | bits;
  pendingBits += length;
  if (pendingBits < 32) return;
  const word = <u32>(pending >> (pendingBits - 32));
  // Adding 1 to each byte clears the top bit only of 0xFF. A carry can raise a false alarm, never hide one.
  if ((word & 0x80808080 & ~(word + 0x01010101)) !== 0) {
    putBytes();
  } else {
    store<u32>(output, rotl<u32>(word & 0xff00ff00, 8) | rotr<u32>(word & 0x00ff00ff, 8));
    output += 4;
    pendingBits -= 32;
  }
}

/** Writes the symbol for `run` zeros and `value`, then the value's own bits. */
// @inline
function putValue(codes: usize, run: i32, value: i32): void {
  const size = 32 - clz(abs(value));
  const entry = load<u32>(codes + ((run << 4) | size) * 4);
  putBits(((entry >> 8) << size) | ((value + (value >> 31)) & ((1 << size) - 1)), (entry & 0xff) + size);
}

/** Two columns as bytes, of which only the zeros matter. */
// @inline
function columnsAt(offset: usize): v128 {
  return i8x16.narrow_i16x8_s(v128.load(COEFFICIENTS + offset), v128.load(COEFFICIENTS + offset, 16));
}

/** A bit for each AC coefficient, in file order, that is not zero. */
// @inline
function nonzeroMask(): u64 {
  const a = columnsAt(0);
  const b = columnsAt(32);
  const c = columnsAt(64);
  const d = columnsAt(96);
  const step = i8x16.splat(16);
  let zeros: u64 = 1;
  for (let k = 0; k < 64; k += 16) {
    // A swizzle gives 0 for a place outside its vector.
    const inA = v128.load(PLACES + k);
    const inB = i8x16.sub(inA, step);
    const inC = i8x16.sub(inB, step);
    const bytes = v128.or(
      v128.or(i8x16.swizzle(a, inA), i8x16.swizzle(b, inB)),
      v128.or(i8x16.swizzle(c, inC), i8x16.swizzle(d, i8x16.sub(inC, step))),
    );
    zeros |= (<u64>i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0)))) << k;
  }
  return ~zeros;
}

/** Writes `COEFFICIENTS`, whose AC values must fit 10 bits and a sign. */
export function writeBlock(coder: Coder): void {
  const dc = <i32>load<i16>(COEFFICIENTS);
  putValue(coder.dcCodes, 0, dc - coder.predictor);
  coder.predictor = dc;
  const codes = coder.acCodes;
  let previous = 0;
  for (let nonzero = nonzeroMask(); nonzero !== 0; nonzero &= nonzero - 1) {
    const k = <i32>ctz(nonzero);
    let run = k - previous - 1;
    for (; run > 15; run -= 16) putValue(codes, 15, 0);
    putValue(codes, run, load<i16>(COEFFICIENTS + <usize>load<u8>(PLACES + k) * 2));
    previous = k;
  }
  if (previous < 63) putValue(codes, 0, 0);
}
