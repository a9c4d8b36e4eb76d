// Decodes an interleaved sequential Huffman scan (T.81 F.2), a row of MCUs at a time.

import { END_OF_BLOCK, extend, INVALID_CODE, lookUpSkip, lookUpSymbol } from './huffman';
import { addCoefficient, createIdct, finishBlock, flatLevel, Idct } from './idct';
import { discardBefore, ended, filled, MCU_MARGIN, origin, peek, takeRestart } from './input';
import { allocate } from './memory';
import { Plane, planeRow } from './plane';

const ROW_DONE = 0;
const NEEDS_INPUT = 1;
const DATA_ENDED = 2;
const MOST_BLOCKS = 64;

@unmanaged
class Component {
  idct: Idct;
  plane: Plane;
  dcQuantiser: i32;
  predictor: i32;
  /** Pixels that an MCU covers in `plane`. */
  mcuWidth: i32;
  mcuHeight: i32;
}

/** One block's place in every MCU. */
@unmanaged
class Block {
  component: Component;
  dcTable: usize;
  acTable: usize;
  x: i32;
  y: i32;
  /** Where it goes in the current row's first wanted MCU. */
  target: usize;
}

let blocks: usize = 0;
let blocksEnd: usize = 0;
let columns = 0;
let firstColumn = 0;
let endColumn = 0;
let restartInterval = 0;
let untilRestart = 0;
let column = 0;
let bitPosition: u32 = 0;
let damaged = false;

/** Pixels are made for MCU columns `first` up to `end`. Add the components next, in scan order. */
export function startScan(mcuColumns: i32, first: i32, end: i32, interval: i32): void {
  blocks = allocate(MOST_BLOCKS * offsetof<Block>());
  blocksEnd = blocks;
  columns = mcuColumns;
  firstColumn = first;
  endColumn = end;
  restartInterval = interval;
  untilRestart = interval > 0 ? interval : i32.MAX_VALUE;
  column = 0;
  bitPosition = 0;
  damaged = false;
}

/** `plane` holds a whole number of MCU rows, and has 4 spare bytes a row. `size` is 1 to 4, or 8. */
export function addComponent(h: i32, v: i32, size: i32, quant: usize, dc: usize, ac: usize, plane: Plane): void {
  const component = changetype<Component>(allocate(offsetof<Component>()));
  component.idct = createIdct(size, quant);
  component.plane = plane;
  component.dcQuantiser = load<u16>(quant);
  component.mcuWidth = h * size;
  component.mcuHeight = v * size;
  for (let index = 0; index < h * v; index++) {
    const block = changetype<Block>(blocksEnd);
    block.component = component;
    block.dcTable = dc;
    block.acTable = ac;
    block.x = (index % h) * size;
    block.y = (index / h) * size;
    blocksEnd += offsetof<Block>();
  }
}

/** Whether the data so far broke the rules, so that some pixels are guesses. */
export function scanDamaged(): bool {
  return damaged;
}

/** Passes over a block's AC coefficients from number `k` on. Returns the bit position after the block. */
// @inline
function skipCoefficients(table: usize, base: usize, start: u32, from: u32): u32 {
  let position = start;
  let k = from;
  while (k < 64) {
    // Three lookups to a load. Shifts count modulo 64, so an entry serves as its own shift count.
    let bits = peek(base, position);
    let skip = lookUpSkip(table, bits);
    k += skip >> 8;
    position += skip & 0xff;
    if (k < 64) {
      bits <<= skip;
      skip = lookUpSkip(table, bits);
      k += skip >> 8;
      position += skip & 0xff;
      if (k < 64) {
        skip = lookUpSkip(table, bits << skip);
        k += skip >> 8;
        position += skip & 0xff;
        if (k < 64) continue;
      }
    }
    if (k - END_OF_BLOCK < 64 || k === 64) break;
    // The skip ran into the next block, or met a long code: take it back and pass one symbol.
    k -= skip >> 8;
    position -= skip & 0xff;
    const entry = lookUpSymbol(table, peek(base, position));
    const size = (entry >> 8) & 15;
    position += (entry & 0xff) + size;
    if (entry === INVALID_CODE) damaged = true;
    if (size === 0 && entry >> 12 !== 15) break;
    k += (entry >> 12) + 1;
  }
  return position;
}

/** Reads a block's DC difference into its predictor. Returns the bit position after it. */
// @inline
function decodeDc(block: Block, base: usize, position: u32): u32 {
  const bits = peek(base, position);
  const entry = lookUpSymbol(block.dcTable, bits);
  const size = (entry >> 8) & 15;
  if (entry === INVALID_CODE) damaged = true;
  block.component.predictor += extend(bits << entry, size);
  return position + (entry & 0xff) + size;
}

/** The entropy work alone, for an MCU outside the crop. */
function skipMcu(base: usize, start: u32): u32 {
  let position = start;
  for (let at = blocks; at < blocksEnd; at += offsetof<Block>()) {
    const block = changetype<Block>(at);
    position = skipCoefficients(block.acTable, base, decodeDc(block, base, position), 1);
  }
  return position;
}

function decodeMcu(base: usize, start: u32, index: i32): u32 {
  let position = start;
  for (let at = blocks; at < blocksEnd; at += offsetof<Block>()) {
    const block = changetype<Block>(at);
    const component = block.component;
    const idct = component.idct;
    const table = block.acTable;
    const target = block.target + index * component.mcuWidth;
    position = decodeDc(block, base, position);
    let k: u32 = 1;
    if (idct.size === 1) {
      store<u8>(target, flatLevel(component.predictor, component.dcQuantiser));
    } else {
      addCoefficient(idct, 0, component.predictor);
      const needed = idct.needed;
      while (k < needed) {
        const bits = peek(base, position);
        const entry = lookUpSymbol(table, bits);
        const size = (entry >> 8) & 15;
        position += (entry & 0xff) + size;
        k += entry >> 12;
        if (size === 0 && entry >> 12 !== 15) {
          if (entry === INVALID_CODE) damaged = true;
          k = 64;
          break;
        }
        if (k < needed) addCoefficient(idct, k, extend(bits << entry, size));
        k++;
      }
      finishBlock(idct, target, component.plane.stride);
    }
    position = skipCoefficients(table, base, position, k);
  }
  return position;
}

/** Moves past a restart marker. Returns the next interval's bit position. */
function restart(position: u32): u32 {
  for (let at = blocks; at < blocksEnd; at += offsetof<Block>()) changetype<Block>(at).component.predictor = 0;
  untilRestart = restartInterval;
  const aligned = (position + 7) & ~7;
  const marker = takeRestart();
  if (marker !== aligned) damaged = true;
  // A marker behind us may have left the window, so a damaged interval never moves back.
  return max(marker, aligned);
}

/**
 * Goes on with the current row of MCUs, which becomes row `planeMcuRow` of the planes, or is skipped if that is
 * negative. The `last` row stops after the wanted columns.
 */
export function decodeRow(planeMcuRow: i32, last: bool): i32 {
  const wanted = planeMcuRow >= 0;
  for (let at = blocks; wanted && at < blocksEnd; at += offsetof<Block>()) {
    const block = changetype<Block>(at);
    const component = block.component;
    block.target = planeRow(component.plane, planeMcuRow * component.mcuHeight + block.y) + block.x;
  }
  const base = origin;
  const stop = last ? endColumn : columns;
  let position = bitPosition;
  for (let x = column; x < stop; ) {
    if (!ended && (position >> 3) + MCU_MARGIN > filled) {
      column = x;
      bitPosition = position;
      discardBefore(position);
      return NEEDS_INPUT;
    }
    if (untilRestart === 0) {
      position = restart(position);
      continue;
    }
    untilRestart--;
    const inside = wanted && x >= firstColumn && x < endColumn;
    position = inside ? decodeMcu(base, position, x - firstColumn) : skipMcu(base, position);
    if (position > filled << 3) return DATA_ENDED;
    x++;
  }
  column = 0;
  bitPosition = position;
  return ROW_DONE;
}
