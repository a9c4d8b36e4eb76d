import type { Rect, Size } from '../../core/edit.ts';
import type { Decoder, Info, Orientation } from '../../core/result.ts';
import type { Frame } from '../pixels/frame.ts';
import type { InputFile } from '../runtime/file.ts';
import type { JpegHeader } from './jpeg/header.ts';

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
  /** The frame will be sampled again, aslant. */
  rotated?: boolean;
}

/** One frame for each request. */
export interface Decoded {
  frames: Frame[];
  decoder: Decoder;
  /** The profile that the frames are in. */
  icc?: Uint8Array;
}

/** What a file says beside its pixels and their colours. */
export interface StoredMetadata {
  /** From its TIFF header on. */
  exif?: Uint8Array;
  /** The XML packet. */
  xmp?: Uint8Array;
  /** IPTC-IIM datasets, or the Photoshop resource blocks that hold them. */
  iptc?: Uint8Array;
  /** The container's own pixels an inch, along the stored axes. */
  dpi?: { x: number; y: number };
}

/** A file whose header has been read. One module in `formats/` makes these for each format. */
export interface Image {
  info: Info;
  /** `cmyk` frames hold C, M, Y and K in place of RGBA, with 0 for no ink. Grey frames are RGBA all the same. */
  model: 'rgb' | 'grey' | 'cmyk';
  /** Read only for a result that keeps metadata or is lossless. */
  readMetadata?(): Promise<StoredMetadata>;
  /** What a lossless crop works on. */
  jpeg?: { file: InputFile; header: JpegHeader };
  /** The memory that `decode` needs beside the frames. */
  decodeBytes(requests: FrameRequest[]): number;
  /** Decodes once for all the requests. Without `keepColor`, the decoder may convert to sRGB itself. */
  decode(requests: FrameRequest[], keepColor?: boolean): Promise<Decoded>;
}
