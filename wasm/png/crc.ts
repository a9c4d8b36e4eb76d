// The CRC-32 of PNG chunks (PNG 5.5), without a carry-less multiply.
//
// The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its 16th power, in which each step is two bytes.
// Dividing by that takes four XORs a vector and keeps the CRC. Only its remainder goes through a table.

import { allocate } from '../memory';

const POLYNOMIAL: u32 = 0xedb88320;
const PIECE = 1 << 14;
/** How far back, in bytes, each term of the divisor reaches. */
const FIRST = 2 * (300 - 155);
const SECOND = 2 * (300 - 117);
const THIRD = 2 * (300 - 89);
const REACH = 2 * 300;
const MARGIN = REACH + 40;
/** Four tables: the effect of a byte that has 0 to 3 more after it. */
const TABLES = memory.data(4 * 1024, 16);

let input: usize = 0;
/** With zeros before it. */
let quotient: usize = 0;

/** Returns where `updateCrc` reads its bytes, 16 KB at most. */
export function startCrc(): usize {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let table = 0; table < 4; table++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
      store<u32>(TABLES + table * 1024 + byte * 4, crc);
    }
  }
  quotient = allocate(MARGIN + PIECE) + MARGIN;
  input = allocate(PIECE);
  return input;
}

// @inline
function reduced(data: usize, earlier: usize): v128 {
  const near = v128.xor(v128.load(earlier - FIRST), v128.load(earlier - SECOND));
  const far = v128.xor(v128.load(earlier - THIRD), v128.load(earlier - REACH));
  return v128.xor(v128.load(data), v128.xor(near, far));
}

/** The CRC after `length` more bytes, which it overwrites. A CRC starts at 0. */
export function updateCrc(before: u32, length: i32): u32 {
  const data = input;
  const earlier = quotient;
  const divided = max(length - REACH, 0) & ~15;
  let crc = ~before;
  if (divided > 0) {
    store<u32>(data, load<u32>(data) ^ crc);
    crc = 0;
    for (let at = 0; at < divided; at += 16) v128.store(earlier + at, reduced(data + at, earlier + at));
    memory.fill(earlier + divided, 0, length - divided);
    for (let at = divided; at < length; at += 16) v128.store(data + at, reduced(data + at, earlier + at));
  }
  let at = divided;
  for (; at + 4 <= length; at += 4) {
    crc ^= load<u32>(data + at);
    crc =
      load<u32>(TABLES + (crc & 255) * 4, 3072) ^
      load<u32>(TABLES + ((crc >> 8) & 255) * 4, 2048) ^
      load<u32>(TABLES + ((crc >> 16) & 255) * 4, 1024) ^
      load<u32>(TABLES + (crc >> 24) * 4);
  }
  for (; at < length; at++) crc = (crc >> 8) ^ load<u32>(TABLES + ((crc ^ load<u8>(data + at)) & 255) * 4);
  return ~crc;
}
