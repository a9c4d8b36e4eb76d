import { readBytes, readFailure } from './bytes.ts';

/** Larger reads are a little faster, but raise peak memory over repeated crops. */
const READ_SIZE = 1 << 16;

/** A file's bytes from `start` on. Each chunk is valid only until the next is asked for. */
export async function* readChunks(file: Blob, start: number): AsyncGenerator<Uint8Array, undefined> {
  const reader = reusingReader(file.slice(start));
  if (!reader) {
    for (let at = start; at < file.size; at += READ_SIZE) yield await readBytes(file, at, at + READ_SIZE);
    return;
  }
  try {
    for (let buffer = new ArrayBuffer(READ_SIZE); ; ) {
      const { value, done } = await reader.read(new Uint8Array(buffer));
      if (done) return;
      yield value;
      buffer = value.buffer;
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
