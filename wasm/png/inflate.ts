// Inflates a zlib stream (RFC 1950, RFC 1951) piece by piece. DecompressionStream makes a new buffer for every few
// kilobytes, which for a large PNG costs more time than inflating does, and a file's worth of garbage.
//
//   output [ the last 32 KB, for matches | new bytes ... ]

import { allocate } from '../memory';
import { END_OF_BLOCK, HISTORY, LENGTH_ORDER, LONGEST_MATCH, reverse } from './format';

const OUTPUT_FULL = 0;
const NEEDS_INPUT = 1;
const ENDED = 2;
const INVALID = 3;

const CHUNK = 1 << 16;
/** More than a block's header takes. */
const INPUT_MARGIN: u32 = 1024;
const OUTPUT = 1 << 17;

// A code: u16 symbol << 4 | length by the next 11 bits, or 0 for a longer one; u16 counts by length; u16 symbols.
const LOOKUP_BITS = 11;
const COUNTS = 2 << LOOKUP_BITS;
const SYMBOLS = COUNTS + 32;
const CODE_BYTES = SYMBOLS + 288 * 2;
const LITERALS = memory.data(CODE_BYTES, 16);
const DISTANCES = memory.data(CODE_BYTES, 16);
const LENGTHS = memory.data(320 + 138);
/** By length, while a code is built: the next symbol's rank << 16 | its bits. */
const NEXT = memory.data(16 * 4, 4);
/** By a distance under 16: the swizzle that repeats so many bytes. The first 16 bytes say how far whole repeats fill a vector. */
const PATTERNS = memory.data(256, 16);
const NO_SYMBOL: u32 = 0xfff << 4;

enum Phase {
  Start,
  Header,
  Stored,
  Coded,
}

let input: usize = 0;
let inputBytes: u32 = 0;
let inputEnded = false;
let position: u32 = 0;
let output: usize = 0;
let written: usize = 0;
/** Where the bytes start that a match may reach back to. */
let oldest: usize = 0;
let phase = Phase.Start;
let lastBlock = false;
let storedLeft: u32 = 0;
let hasFixedCodes = false;

/** Returns where new bytes appear. */
export function startInflate(): usize {
  input = allocate(CHUNK + 3 * INPUT_MARGIN);
  output = allocate(HISTORY + OUTPUT + LONGEST_MATCH) + HISTORY;
  written = output;
  oldest = output;
  inputBytes = 0;
  inputEnded = false;
  position = 0;
  phase = Phase.Start;
  lastBlock = false;
  hasFixedCodes = false;
  for (let distance = 1; distance < 16; distance++) {
    store<u8>(PATTERNS + distance, 16 - (16 % distance));
    for (let at = 0; at < 16; at++) store<u8>(PATTERNS + distance * 16 + at, at % distance);
  }
  return output;
}

/** Where the caller must put `length` more bytes, 64 KB at most. A length of 0 says that the stream has ended. */
export function inflateInput(length: u32): usize {
  const kept = inputBytes - (position >> 3);
  memory.copy(input, input + (position >> 3), kept);
  position &= 7;
  inputBytes = kept + length;
  inputEnded = length === 0;
  return input + kept;
}

/** How many bytes the last call of `inflate` made. */
export function inflatedBytes(): usize {
  return written - output;
}

/** At least 57 bits, the next one lowest. */
// @inline
function bitsAt(base: usize, at: u32): u64 {
  return load<u64>(base + (at >> 3)) >> (at & 7);
}

function take(count: u32): u32 {
  position += count;
  return <u32>bitsAt(input, position - count) & ((1 << count) - 1);
}

/** False if the lengths give more codes than there are. */
function buildCode(code: usize, lengths: usize, count: i32): bool {
  memory.fill(code, 0, SYMBOLS);
  for (let symbol = 0; symbol < count; symbol++) {
    const counter = code + <usize>load<u8>(lengths + symbol) * 2;
    store<u16>(counter, load<u16>(counter, COUNTS) + 1, COUNTS);
  }
  for (let length = 1, next = 0, rank = 0; length <= 15; length++) {
    const own = <i32>load<u16>(code + length * 2, COUNTS);
    if (next + own > 1 << length) return false;
    store<i32>(NEXT + length * 4, next | (rank << 16));
    next = (next + own) << 1;
    rank += own;
  }
  for (let symbol = 0; symbol < count; symbol++) {
    const length = <i32>load<u8>(lengths + symbol);
    if (length === 0) continue;
    const next = load<i32>(NEXT + length * 4);
    store<i32>(NEXT + length * 4, next + 0x10001);
    store<u16>(code + (next >> 16) * 2, symbol, SYMBOLS);
    if (length > LOOKUP_BITS) continue;
    for (let reversed = reverse(next & 0xffff, length); reversed < 1 << LOOKUP_BITS; reversed += 1 << length)
      store<u16>(code + reversed * 2, (symbol << 4) | length);
  }
  return true;
}

// @inline
function lookUp(code: usize, bits: u64): u32 {
  let entry = <u32>load<u16>(code + (<usize>bits & ((1 << LOOKUP_BITS) - 1)) * 2);
  if (entry === 0) {
    entry = NO_SYMBOL;
    let rank: u32 = 0;
    let symbols = code + SYMBOLS;
    for (let length: u32 = 1; length <= 15; length++) {
      const count = <u32>load<u16>(code + length * 2, COUNTS);
      rank = (rank << 1) | (<u32>(bits >> (length - 1)) & 1);
      if (rank < count) {
        entry = ((<u32>load<u16>(symbols + rank * 2)) << 4) | length;
        break;
      }
      rank -= count;
      symbols += count * 2;
    }
  }
  return entry;
}

function useFixedCodes(): bool {
  if (hasFixedCodes) return true;
  hasFixedCodes = true;
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
  return buildCode(LITERALS, LENGTHS, 288) && buildCode(DISTANCES, LENGTHS + 288, 32);
}

function readCodes(): bool {
  hasFixedCodes = false;
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const listed = take(4) + 4;
  for (let index: u32 = 0; index < 19; index++) {
    store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + index), index < listed ? take(3) : 0);
  }
  if (!buildCode(DISTANCES, LENGTHS, 19)) return false;
  for (let at: u32 = 0; at < literals + distances; ) {
    const entry = lookUp(DISTANCES, bitsAt(input, position));
    const symbol = entry >> 4;
    position += entry & 15;
    if (symbol > 18 || (symbol === 16 && at === 0)) return false;
    const repeats = symbol < 16 ? 1 : symbol === 16 ? take(2) + 3 : symbol === 17 ? take(3) + 3 : take(7) + 11;
    memory.fill(LENGTHS + at, symbol < 16 ? <u8>symbol : symbol === 16 ? load<u8>(LENGTHS + at - 1) : 0, repeats);
    at += repeats;
  }
  return buildCode(LITERALS, LENGTHS, literals) && buildCode(DISTANCES, LENGTHS + literals, distances);
}

function readHeader(): bool {
  lastBlock = take(1) === 1;
  const kind = take(2);
  phase = kind === 0 ? Phase.Stored : Phase.Coded;
  if (kind !== 0) return kind === 1 ? useFixedCodes() : kind === 2 && readCodes();
  position = (position + 7) & ~7;
  storedLeft = take(16);
  return take(16) === (storedLeft ^ 0xffff);
}

/** Decodes symbols until the block ends, the output is full, or bit `limit` is reached. False for invalid data. */
function decodeSymbols(limit: u32): bool {
  const base = input;
  const full = output + OUTPUT;
  let at = position;
  let to = written;
  let valid = true;
  while (at < limit && to < full) {
    let bits = bitsAt(base, at);
    let entry = lookUp(LITERALS, bits);
    at += entry & 15;
    bits >>= entry & 15;
    let symbol = entry >> 4;
    if (symbol < END_OF_BLOCK) {
      // Two more literals fit the bits at hand. A longer code has no entry, and waits for the next round.
      store<u8>(to++, symbol);
      entry = load<u16>(LITERALS + (<usize>bits & ((1 << LOOKUP_BITS) - 1)) * 2);
      if (entry - 1 >= (<u32>END_OF_BLOCK) << 4 || at >= limit) continue;
      store<u8>(to++, entry >> 4);
      at += entry & 15;
      entry = load<u16>(LITERALS + (<usize>(bits >> (entry & 15)) & ((1 << LOOKUP_BITS) - 1)) * 2);
      if (entry - 1 >= (<u32>END_OF_BLOCK) << 4 || at >= limit) continue;
      store<u8>(to++, entry >> 4);
      at += entry & 15;
      continue;
    }
    if (symbol === END_OF_BLOCK) {
      phase = Phase.Header;
      break;
    }
    // After the first few, lengths come in fours and distances in twos, each group with one more extra bit.
    symbol -= 257;
    const lengthBits = symbol < 8 || symbol === 28 ? 0 : (symbol >> 2) - 1;
    const least = symbol === 28 ? 255 : symbol < 8 ? symbol : (4 | (symbol & 3)) << lengthBits;
    const length = 3 + least + (<u32>bits & ((1 << lengthBits) - 1));
    bits >>= lengthBits;
    entry = lookUp(DISTANCES, bits);
    const group = entry >> 4;
    const distanceBits = group < 4 ? 0 : (group >> 1) - 1;
    const nearest = group < 4 ? group : (2 | (group & 1)) << distanceBits;
    const distance = 1 + nearest + (<u32>(bits >> (entry & 15)) & ((1 << distanceBits) - 1));
    valid = symbol <= 28 && group < 30 && <usize>distance <= to - oldest;
    if (!valid) break;
    at += lengthBits + (entry & 15) + distanceBits;
    const end = to + length;
    if (distance >= 16) for (; to < end; to += 16) v128.store(to, v128.load(to - distance));
    else {
      const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(PATTERNS + distance * 16));
      for (const stride = <usize>load<u8>(PATTERNS + distance); to < end; to += stride) v128.store(to, pattern);
    }
    to = end;
  }
  position = at;
  written = to;
  return valid;
}

/** Makes the next bytes, in place of those that it made before. Any status may come with some. */
export function inflate(): i32 {
  const history = min<usize>(written - oldest, HISTORY);
  memory.copy(output - history, written - history, history);
  oldest = output - history;
  written = output;
  while (written < output + OUTPUT) {
    if (phase === Phase.Header && lastBlock) return ENDED;
    const left = inputBytes - min(position >> 3, inputBytes);
    if (left === 0 && inputEnded) return ENDED;
    if (left <= INPUT_MARGIN && !inputEnded) return NEEDS_INPUT;
    if (phase === Phase.Start) {
      // Deflate, with no preset dictionary.
      if ((take(16) & 0x200f) !== 8) return INVALID;
      phase = Phase.Header;
    } else if (phase === Phase.Header) {
      if (!readHeader()) return INVALID;
    } else if (phase === Phase.Stored) {
      const count = min(min(storedLeft, left), <u32>(output + OUTPUT - written));
      memory.copy(written, input + (position >> 3), count);
      written += count;
      position += count << 3;
      storedLeft -= count;
      if (storedLeft === 0) phase = Phase.Header;
    } else if (!decodeSymbols((inputBytes - (inputEnded ? 0 : INPUT_MARGIN)) << 3)) return INVALID;
  }
  return OUTPUT_FULL;
}
