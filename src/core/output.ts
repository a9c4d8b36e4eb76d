import type { Edit } from './edit.ts';
import type { Progress } from './result.ts';

/** The longer side S becomes `min(S, round(factor * ln S / ln log))`. `factor` defaults to 13. */
export interface LogSize {
  log: number;
  factor?: number;
}

/** Exact dimensions, which may enlarge. A missing one follows the crop's ratio. `fit` defaults to `'cover'`. */
export interface ExactSize {
  width?: number;
  height?: number;
  fit?: 'cover' | 'contain' | 'fill';
}

/** Upper bounds. Never enlarges. */
export interface MaxSize {
  maxWidth?: number;
  maxHeight?: number;
}

/** How large the result is. */
export type OutputSize = 'original' | LogSize | ExactSize | MaxSize;

/** The formats that Offcut writes. */
export type OutputFormat = 'jpeg' | 'webp' | 'png';

/** The resampling filter. */
export type Filter = 'lanczos3' | 'mitchell' | 'catrom' | 'triangle' | 'magicKernelSharp2021' | 'hqx';

/** How to write the crop. */
export interface Output {
  /** Defaults to `{ log: 1.05 }`. */
  size?: OutputSize;
  /** `'auto'`, the default, keeps the source's format. */
  format?: 'auto' | OutputFormat;
  /** From 0 to 1. Defaults to 0.85. */
  quality?: number;
  /** A CSS colour name or hex colour for padding. Defaults to white in JPEG and clear elsewhere. */
  background?: string;
  /** Trades encoding time for bytes. Defaults to `'balanced'`. */
  effort?: 'fast' | 'balanced' | 'best';
  /** Defaults to `'lanczos3'`. */
  filter?: Filter;
}

/** What every call that reads pixels takes. */
export interface CallOptions {
  /** Aborting rejects the call at once with the signal's reason, and stops the work. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Gives a warning in place of `truncated-image` when the file ends inside the crop. */
  allowPartial?: boolean;
}

/** The options of `crop`. */
export interface CropOptions extends Edit, Output, CallOptions {}
