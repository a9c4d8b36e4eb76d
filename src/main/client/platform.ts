import type { Endpoint } from 'comlink';
import type { Assets } from '../../core/assets.ts';
import type { SvgRequest } from '../../core/protocol.ts';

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
  /** Makes a Blob or a `Snapshot` of a source that only a browser takes. */
  resolve?(source: unknown, signal: AbortSignal): Promise<unknown>;
  /** Blobs cannot be sent to a worker, so it asks for their bytes. */
  lendsBlobs?: boolean;
  drawSvg?(request: SvgRequest): Promise<ImageBitmap>;
}
