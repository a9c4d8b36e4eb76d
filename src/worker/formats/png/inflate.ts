import { OffcutError } from '../../../core/errors.ts';
import { type Bytes, concat } from '../../bytes.ts';

/** Deflate expands up to a thousandfold, and a piece's output is queued whole. */
const PIECE = 1 << 14;

/** Inflates zlib data as it is asked for. Throws what `pieces` throws, or a TypeError for bad or incomplete data. */
export async function* inflate(pieces: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<Bytes, undefined> {
  const { readable, writable } = new DecompressionStream('deflate');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const written = (async () => {
    for await (const piece of pieces) {
      for (let at = 0; at < piece.length; at += PIECE) {
        await writer.write(piece.slice(at, at + PIECE));
        // Node takes writes far ahead of its work, and an error drops what is still queued.
        await writer.ready;
      }
    }
    // A write waits until earlier output is read, which closing an incomplete stream would throw away.
    await writer.write(new Uint8Array());
    await writer.close();
  })().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    void reader.cancel().catch(() => written);
  }
}

/** Undefined for damaged data. */
export async function inflateAll(data: Uint8Array, most: number): Promise<Bytes | undefined> {
  const parts: Bytes[] = [];
  let length = 0;
  try {
    for await (const part of inflate([data])) {
      length += part.length;
      if (length > most) break;
      parts.push(part);
    }
  } catch {
    return undefined;
  }
  if (length <= most) return concat(...parts);
  throw new OffcutError('limit-exceeded', `This PNG's metadata inflates to over ${most} bytes. Save it again.`);
}
