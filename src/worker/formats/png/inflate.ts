import { OffcutError } from '../../../core/errors.ts';
import { type Bytes, concat } from '../../bytes.ts';
import type { Job } from '../../job.ts';
import type { Kernel } from '../../kernel/kernel.ts';

/** As in `wasm/inflate.ts`. */
const PIECE = 1 << 16;
const OUTPUT_FULL = 0;
const NEEDS_INPUT = 1;

/** Inflates zlib data until it ends or turns invalid. Each part is a view that lasts until the next is asked for. */
export async function* inflate(
  kernel: Kernel,
  data: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
  job: Job,
): AsyncGenerator<Bytes, undefined> {
  const { wasm } = kernel;
  const output = wasm.startInflate();
  let unfed: Uint8Array = new Uint8Array();
  try {
    for (let status = OUTPUT_FULL; status === OUTPUT_FULL || status === NEEDS_INPUT; ) {
      if (status === NEEDS_INPUT) {
        if (unfed.length === 0) unfed = (await job.read(async () => data.next())).value ?? new Uint8Array();
        const piece = unfed.subarray(0, PIECE);
        kernel.bytes(wasm.inflateInput(piece.length), piece.length).set(piece);
        unfed = unfed.subarray(piece.length);
      }
      status = wasm.inflate();
      if (wasm.inflatedBytes() > 0) yield kernel.bytes(output, wasm.inflatedBytes());
    }
  } finally {
    await data.return?.();
  }
}

/** Of damaged data, gives what comes before the damage. */
export async function inflateAll(kernel: Kernel, data: Uint8Array, most: number, job: Job): Promise<Bytes> {
  const parts: Bytes[] = [];
  let length = 0;
  for await (const part of inflate(kernel, [data].values(), job)) {
    length += part.length;
    if (length > most) {
      throw new OffcutError('limit-exceeded', `This PNG's metadata inflates to over ${most} bytes. Save it again.`);
    }
    parts.push(part.slice());
  }
  return concat(...parts);
}
