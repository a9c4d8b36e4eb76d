import type { Endpoint } from 'comlink';
import type { Assets } from '../../core/assets.ts';
import type { SvgRequest } from '../../worker/protocol.ts';

/** A running worker. */
export interface Thread {
  endpoint: Endpoint;
  terminate(): void;
  /** Whether the worker should keep a Node process alive. */
  hold?(busy: boolean): void;
}

/** What differs between a browser and Node. */
export interface Platform {
  spawn(onFailure: (cause: string) => void): Thread;
  assets(): Assets;
  /** Fetches a source that is a URL, where those are allowed. */
  resolve?(source: unknown, signal: AbortSignal): Promise<unknown>;
  /** Makes a caller's Blob fit to send to a worker. It runs when the call's turn has come. */
  portable?(file: Blob): Promise<Blob>;
  drawSvg?(request: SvgRequest): Promise<ImageBitmap>;
}
