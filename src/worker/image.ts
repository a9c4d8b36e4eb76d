import type { Rect, Size } from '../core/edit.ts';
import type { Decoder, Info, Orientation } from '../core/result.ts';

/** Pixels that are made on demand, a strip at a time, so that no stage needs a whole RGBA copy. */
export interface Raster extends Size {
  /** Writes `rows` rows from row `top` to the start of `into`: straight RGBA, tightly packed. Rows may be re-read. */
  read(top: number, rows: number, into: Uint8ClampedArray): void;
}

/** A part of an image, shrunk and turned. The size is the frame's own, after `orientation`. */
export interface FrameRequest extends Size {
  /** In stored pixels, inside the image. May be fractional. */
  storedBox: Rect;
  /** The whole turn from stored pixels to the frame: the file's own, then the edit's flips and quarter turns. */
  orientation: Orientation;
  /** The frame goes to a 4:2:0 encoder on the same pixel grid, so its colour is needed at half resolution only. */
  halfChroma: boolean;
}

/** A file whose header has been read. One module in `formats/` makes these for each format. */
export interface Image {
  info: Info;
  decoder: Decoder;
  /** `cmyk` frames hold C, M, Y and K in place of RGBA, with 0 for no ink. Grey frames are RGBA all the same. */
  model: 'rgb' | 'grey' | 'cmyk';
  icc?: Uint8Array;
  /** Decodes once, and gives one frame for each request. */
  decode(requests: FrameRequest[]): Promise<Raster[]>;
}
