/** Frees the bytes' buffer now, where the engine can. Left alone, it waits for a collection that may be many crops away. */
export function discard({ buffer }: { buffer: ArrayBuffer }): void {
  buffer.transfer?.(0);
}
