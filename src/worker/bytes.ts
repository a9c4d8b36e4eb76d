import { OffcutError } from '../core/errors.ts';

/** Reads a range of a file. The result is shorter than asked where the file ends. */
export async function readBytes(file: Blob, start = 0, end = file.size): Promise<Uint8Array<ArrayBuffer>> {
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
