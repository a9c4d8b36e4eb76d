import { OffcutError } from '../core/errors.ts';
import type { Bytes } from './bytes.ts';

/** A file that stays with the client, which copies ranges of it on request. */
export interface LentFile {
  size: number;
  /** Fills `into` from byte `start` on. The buffer travels to the client and back, so use the view that is returned. */
  fill(start: number, into: Bytes): Promise<Bytes>;
}

export type InputFile = Blob | LentFile;

/** Of a Blob. Smaller reads are slower, and larger ones raise peak memory over repeated crops. */
const READ_SIZE = 1 << 18;
/** Each costs a turn on the client's thread, and must not hold that up. */
const LENT_SIZE = 1 << 20;

/** The last stream's buffer. One stream is read at a time. */
let spare: ArrayBuffer | undefined;

/** Opening a stream costs about 4 ms, so the one that read the header is kept for the picture. */
let begun: { file: InputFile; reader: ReadableStreamBYOBReader; head: Bytes } | undefined;

/** Reads a range of a file. The result is shorter than asked where the file ends. */
export async function readBytes(file: InputFile, start = 0, end = file.size): Promise<Bytes> {
  if (!(file instanceof Blob)) {
    const bytes = new Uint8Array(Math.max(0, Math.min(end, file.size) - start));
    let at = 0;
    for await (const chunk of lentChunks(file, start, start + bytes.length)) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes;
  }
  try {
    return new Uint8Array(await file.slice(start, end).arrayBuffer());
  } catch (cause) {
    throw readFailure(cause);
  }
}

/** Reads the first `length` bytes. Of a Blob they come from a stream that `readChunks` can go on with. */
export async function readStart(file: InputFile, length: number): Promise<Bytes> {
  const reader = file instanceof Blob && reusingReader(file);
  if (!reader) return readBytes(file, 0, length);
  let [buffer, filled] = [new ArrayBuffer(length), 0];
  try {
    for (let done = false; !done && filled < length; ) {
      const next = await reader.read(new Uint8Array(buffer, filled));
      const value = next.value as Bytes;
      [buffer, filled, done] = [value.buffer, filled + value.length, next.done];
    }
  } catch (cause) {
    throw readFailure(cause);
  }
  begun = { file, reader, head: new Uint8Array(buffer, 0, filled) };
  return begun.head;
}

/** Ends the stream of `readStart`, if nothing went on with it. */
export function stopReading(): void {
  begun?.reader.cancel().catch(() => {});
  begun = undefined;
}

/** For the browser's decoders, which take nothing else. */
export async function blobOf(file: InputFile): Promise<Blob> {
  return file instanceof Blob ? file : new Blob([await readBytes(file)]);
}

function readFailure(cause: unknown): OffcutError {
  return new OffcutError(
    'read-failed',
    `The file could not be read (${String(cause)}). It may have been changed or removed; choose it again.`,
    { cause },
  );
}

async function* lentChunks(file: LentFile, start: number, end: number): AsyncGenerator<Bytes, undefined> {
  let chunk = new Uint8Array(Math.max(0, Math.min(LENT_SIZE, end - start)));
  for (let at = start; at < end; at += LENT_SIZE) {
    chunk = await file.fill(at, chunk.subarray(0, end - at));
    yield chunk;
  }
}

/** A file's bytes from `start` on. Each chunk is valid only until the next is asked for. */
export async function* readChunks(file: InputFile, start: number): AsyncGenerator<Uint8Array, undefined> {
  if (!(file instanceof Blob)) return yield* lentChunks(file, start, file.size);
  const resumed = begun?.file === file && start < begun.head.length ? begun : undefined;
  if (resumed) begun = undefined;
  stopReading();
  const reader = resumed?.reader ?? reusingReader(file.slice(start));
  if (!reader) {
    for (let at = start; at < file.size; at += READ_SIZE) yield await readBytes(file, at, at + READ_SIZE);
    return;
  }
  try {
    if (resumed) yield resumed.head.subarray(start);
    for (;;) {
      const { value, done } = await reader.read(new Uint8Array(spare?.byteLength ? spare : new ArrayBuffer(READ_SIZE)));
      spare = value?.buffer;
      if (done) return;
      yield value;
    }
  } catch (cause) {
    throw readFailure(cause);
  } finally {
    // A stream that has failed rejects here too, with the error already thrown above.
    reader.cancel().catch(() => {});
  }
}

/** Reading into one buffer leaves no file-sized trail of garbage. Safari's Blob streams cannot do it. */
function reusingReader(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' });
  } catch {
    return undefined;
  }
}
