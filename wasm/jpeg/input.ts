// A window on a scan's entropy-coded data, with byte stuffing and restart markers taken out (T.81 B.1.1.5).
//
// The bytes are stored backwards. Wasm has no byte swap, and this way a little-endian load is the big-endian read
// that JPEG needs:
//
//   window [ free | newest ... oldest ] windowEnd        stream byte n is at origin - 1 - n

import { allocate } from '../memory';

/** The most bytes that one `feedInput` takes. */
const CHUNK = 1 << 16;
/** More than the longest MCU: 64 blocks of 64 symbols of 31 bits. */
export const MCU_MARGIN: u32 = 1 << 14;
const WINDOW = CHUNK + 3 * MCU_MARGIN;
/** An interval may be one byte long, so the margin and a chunk together hold up to 16,384 + 21,846 markers. */
const MARKER_SLOTS: u32 = 1 << 16;

let chunk: usize = 0;
let windowEnd: usize = 0;
let markers: usize = 0;
let markersWritten: u32 = 0;
let markersRead: u32 = 0;
let afterFF = false;
let damaged = false;

export let origin: usize = 0;
/** Stream bytes unstuffed so far. */
export let filled: u32 = 0;
export let ended = false;

export function createInput(): void {
  chunk = allocate(CHUNK);
  windowEnd = allocate(WINDOW) + WINDOW;
  markers = allocate(MARKER_SLOTS * 4);
  damaged = false;
}

/** Empties the window. The next byte fed is byte `start` of a scan's stream. */
export function startInput(start: u32): void {
  origin = windowEnd + start;
  filled = start;
  markersWritten = 0;
  markersRead = 0;
  afterFF = false;
  ended = false;
}

/** Where the caller puts file bytes before `feedInput`. */
export function inputChunk(): usize {
  return chunk;
}

/** Stream bytes unstuffed so far, or -1 between the two bytes of an escape, where reading cannot resume. */
export function inputResumePoint(): i32 {
  return afterFF || ended ? -1 : filled;
}

/** Whether decoding may not go on at bit `position` until more is fed. */
// @inline
export function starved(position: u32): bool {
  return !ended && (position >> 3) + MCU_MARGIN > filled;
}

/** At least 57 bits from bit `position` on, at the top of the word. */
// @inline
export function peek(base: usize, position: u32): u64 {
  return load<u64>(base - 8 - (position >> 3)) << (position & 7);
}

/** Drops the stream before bit `position`. Call with less than `MCU_MARGIN` bytes left after it. */
export function discardBefore(position: u32): void {
  const first = min(position >> 3, filled);
  const kept = filled - first;
  memory.copy(windowEnd - kept, origin - filled, kept);
  origin = windowEnd + first;
}

/** Forgets the restart markers up to bit `position`. */
export function dropRestarts(position: u32): void {
  while (markersRead !== markersWritten && load<u32>(markers + (markersRead % MARKER_SLOTS) * 4) << 3 <= position) {
    markersRead++;
  }
}

/** The bit position that follows the next restart marker, or 0 when none has been seen. */
export function takeRestart(): u32 {
  if (markersRead === markersWritten) return 0;
  return load<u32>(markers + (markersRead++ % MARKER_SLOTS) * 4) << 3;
}

/**
 * Appends `length` bytes from `inputChunk`. A length of 0 says that the file has ended. Returns the index of the
 * second byte of the marker that ends the scan, or -1.
 */
export function feedInput(length: u32): i32 {
  let from = chunk;
  const end = chunk + length;
  let to = origin - filled;
  let escaped = afterFF;
  let done = length === 0;
  while (from < end) {
    if (!escaped && from + 16 <= end) {
      const bytes = v128.load(from);
      v128.store(to - 16, i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
      const found = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1)));
      if (found === 0) {
        from += 16;
        to -= 16;
        continue;
      }
      from += ctz(found);
      to -= ctz(found);
    }
    const byte = load<u8>(from++);
    if (byte === 0xff) {
      escaped = true;
    } else if (!escaped || byte === 0) {
      store<u8>(--to, escaped ? 0xff : byte);
      escaped = false;
    } else if ((byte & 0xf8) === 0xd0) {
      store<u32>(markers + (markersWritten++ % MARKER_SLOTS) * 4, origin - to);
      escaped = false;
    } else {
      done = true;
      break;
    }
  }
  afterFF = escaped;
  filled = <u32>(origin - to);
  ended = done;
  return done ? <i32>(from - chunk) - 1 : -1;
}

/** As `feedInput`, for a scan or the rest of one that is not decoded. */
export function skipInput(length: u32): i32 {
  origin = windowEnd;
  filled = 0;
  return feedInput(length);
}

/** What a call that decodes returns. */
export const DONE = 0;
export const NEEDS_INPUT = 1;
export const DATA_ENDED = 2;

/** Whether the data so far broke the rules, so that some pixels are guesses. */
export function inputDamaged(): bool {
  return damaged;
}

// @inline
export function markDamaged(): void {
  damaged = true;
}

/** Moves from the end of a restart interval to the start of the next. */
export function passRestart(position: u32): u32 {
  const aligned = (position + 7) & ~7;
  const marker = takeRestart();
  if (marker !== aligned) damaged = true;
  // A marker behind us may have left the window, so a damaged interval never moves back.
  return max(marker, aligned);
}
