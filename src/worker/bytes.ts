import { OffcutError } from '../core/errors.ts';

/** Bytes whose buffer can be transferred. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** Reads a range of a file. The result is shorter than asked where the file ends. */
export async function readBytes(file: Blob, start = 0, end = file.size): Promise<Bytes> {
  try {
    return new Uint8Array(await file.slice(start, end).arrayBuffer());
  } catch (cause) {
    throw readFailure(cause);
  }
}

export function readFailure(cause: unknown): OffcutError {
  return new OffcutError(
    'read-failed',
    `The file could not be read (${String(cause)}). It may have been changed or removed; choose it again.`,
    { cause },
  );
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

/** A character for each byte. TextDecoder's "latin1" is Windows-1252, which moves some. */
export function latin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4096)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 4096));
  return text;
}

export function littleEndian(value: number, length: number): number[] {
  return Array.from({ length }, (_, index) => (value >>> (8 * index)) & 0xff);
}

export const bigEndian = (value: number, length: number): number[] => littleEndian(value, length).reverse();

export function concat(...parts: ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
