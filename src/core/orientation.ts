import type { Size } from './edit.ts';
import type { Orientation } from './result.ts';

/** An orientation taken apart: mirror the stored axes, then swap them if `transpose`. */
export interface Turn {
  mirrorX: boolean;
  mirrorY: boolean;
  transpose: boolean;
}

export function turnOf(orientation: Orientation): Turn {
  return {
    mirrorX: [2, 3, 7, 8].includes(orientation),
    mirrorY: [3, 4, 6, 7].includes(orientation),
    transpose: orientation >= 5,
  };
}

/** A size after `orientation`, or before it: the swap is its own inverse. */
export function turnSize({ width, height }: Size, orientation: Orientation): Size {
  return orientation >= 5 ? { width: height, height: width } : { width, height };
}
