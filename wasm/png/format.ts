// What inflating and deflating share (RFC 1951), and the row filters' numbers (PNG 9.2).

export const HISTORY: u32 = 1 << 15;
export const LONGEST_MATCH: u32 = 258;
export const END_OF_BLOCK: u32 = 256;
/** The order in which a block's header lists the code of code lengths. */
export const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

export const NONE = 0;
export const SUB = 1;
export const UP = 2;
export const AVERAGE = 3;
export const PAETH = 4;

/** Codes are packed from their highest bit, and everything else from its lowest. */
export function reverse(code: i32, length: i32): i32 {
  let reversed = 0;
  for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >> bit) & 1);
  return reversed;
}
