/** Ceilings checked from the header, before anything large is allocated. */
export interface Limits {
  /** A file's length. */
  maxBytes: number;
  /** Pixels in a JPEG, which is decoded a strip at a time. */
  maxJpegPixels: number;
  /** Pixels in a picture of any other format, and in an output. */
  maxPixels: number;
}

export const defaultLimits: Limits = { maxBytes: 256 * 2 ** 20, maxJpegPixels: 300e6, maxPixels: 110e6 };
