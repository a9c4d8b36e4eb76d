import type { Endpoint } from 'comlink';
import type { Pixels } from '../../worker/pixels.ts';

/** A running worker. */
export interface Thread {
  endpoint: Endpoint;
  terminate(): void;
  /** Whether the worker should keep a Node process alive. */
  hold?(busy: boolean): void;
}

/** What differs between a browser and Node. */
export interface Platform<Preview> {
  spawn(onFailure: (cause: string) => void): Thread;
  /** Turns a source into bytes that can be sent to a worker, where the shared rules do not do. */
  resolve(source: unknown, signal: AbortSignal): Promise<unknown>;
  toPreview(pixels: Pixels): Promise<Preview>;
}
