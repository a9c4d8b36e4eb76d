// Coefficients of one component, for pictures that cannot be finished in one pass: those in several scans, and
// lossless crops. Only the wanted blocks are kept, and of each only the coefficients that the scale uses.

import { addCoefficient, createIdct, finishBlock, flatLevel, Idct } from './idct';
import { allocate } from './memory';
import { Plane, planeRow } from './plane';

@unmanaged
export class Store {
  idct: Idct;
  dcQuantiser: i32;
  /** Blocks across the picture, and the wanted blocks among them. */
  stride: i32;
  left: i32;
  top: i32;
  width: i32;
  height: i32;
  /** `kept` i16 for each wanted block, in file order. */
  coefficients: usize;
  kept: u32;
  /** For every block down to the last wanted row, a bit for each AC coefficient that is not zero. 0 until needed. */
  masks: usize;
}

/** `quant` is 64 u16 in file order, and `size` the IDCT's. */
export function createStore(size: i32, quant: usize, stride: i32, left: i32, top: i32, width: i32, height: i32): Store {
  const made = changetype<Store>(allocate(offsetof<Store>()));
  made.idct = createIdct(size, quant);
  made.dcQuantiser = load<u16>(quant);
  made.stride = stride;
  made.left = left;
  made.top = top;
  made.width = width;
  made.height = height;
  made.kept = made.idct.needed;
  made.coefficients = allocate(<usize>width * height * made.kept * 2);
  return made;
}

/** How many coefficients of a block, in file order, are kept. */
export function keptCoefficients(from: Store): u32 {
  return from.kept;
}

/** The coefficients of the picture's block (x, y), or 0 when it is not wanted. */
// @inline
export function blockAt(from: Store, x: i32, y: i32): usize {
  const column = <u32>(x - from.left);
  const row = <u32>(y - from.top);
  if (column >= <u32>from.width || row >= <u32>from.height) return 0;
  return from.coefficients + (row * from.width + column) * from.kept * 2;
}

/** Makes the pixels of `count` rows of wanted blocks, from `first` on. */
export function renderBlocks(from: Store, plane: Plane, first: i32, count: i32): void {
  const idct = from.idct;
  const kept = from.kept;
  for (let row = first; row < first + count; row++) {
    let target = planeRow(plane, row * idct.size);
    let block = blockAt(from, from.left, from.top + row);
    for (let x = 0; x < from.width; x++, block += kept * 2, target += idct.size) {
      if (kept === 1) {
        store<u8>(target, flatLevel(load<i16>(block), from.dcQuantiser));
        continue;
      }
      for (let k: u32 = 0; k < kept; k++) {
        const value = <i32>load<i16>(block + k * 2);
        if (value !== 0) addCoefficient(idct, k, value);
      }
      finishBlock(idct, target, plane.stride);
    }
  }
}
