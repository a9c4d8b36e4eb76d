// The plain data that passes between a client and its workers. Types only: it is all that `main` may import from here.

import type { Bytes } from '../worker/runtime/bytes.ts';
import type { Assets } from './assets.ts';
import type { Edit, Rect, Size } from './edit.ts';
import type { ErrorCode } from './errors.ts';
import type { Ceilings } from './limits.ts';
import type { Output } from './output.ts';
import type { Preset } from './preset.ts';
import type { Progress, Stage, Warning } from './result.ts';

/** Where decoding can resume in a sequential JPEG. A photo's client keeps it, so that any worker can use it. */
export interface SeekIndex {
  /** As `wasm/jpeg/scan.ts` writes them. */
  checkpoints: Uint8Array;
  /** Ascending pairs of a byte of the unstuffed stream and its offset in the file. */
  offsets: [number, number][];
}

export interface Request {
  /** A file that the client lends, range by range, is sent as its size. */
  file: Blob | number;
  limits: Ceilings;
  assets: Assets;
  options: Edit & Output & { allowPartial?: boolean };
  /** For several results: each one's own options, or a preset that names them. */
  outputs?: Record<string, Output>;
  preset?: Preset;
  /** Null asks for a new index. */
  seekIndex?: SeekIndex | null;
  wantsProgress: boolean;
  /** The job must ask before it allocates. */
  budgeted: boolean;
}

/** A part of an SVG, which only a page can draw. */
export interface SvgRequest {
  svg: Blob;
  /** Where the whole drawing goes, on a canvas of `size`. */
  place: Rect;
  size: Size;
}

/** What a worker waits on its client for: leave to use memory, a range of the file, or a drawing. */
export type Question = { bytes: number } | { start: number; into: Bytes } | SvgRequest;

export type Answer = { filled?: Bytes; bitmap?: ImageBitmap; failure?: Failure };

/** What a worker sends outside Comlink's replies. */
export type Notice = { progress?: Progress; question?: Question };

/** Failures travel as plain data, because Comlink drops an error's own fields. */
export interface Failure {
  code: ErrorCode;
  message: string;
}

export interface Success<Value> {
  value: Value;
  warnings: Warning[];
  timings: Record<Stage, number>;
  seekIndex?: SeekIndex | null;
}

/** `bytes` is the memory that the job reserved. */
export type Reply<Value> = (Success<Value> | { failure: Failure }) & { bytes: number };

export type { Service } from '../worker/service.ts';
