import type { Bytes } from '../../core/protocol.ts';
import type { Image } from '../decode/image.ts';
import type { Encoder } from '../encode/format.ts';
import { FORMATS } from '../encode/index.ts';
import { kernelFor } from '../pixels/kernel.ts';
import type { Job } from '../runtime/job.ts';
import { draw } from './draw.ts';
import type { FileOrder } from './order.ts';
import { bytesFor, frameRequest, isDrawnAsDecoded } from './sampling.ts';
import { collect, enlist, mostBands, rowsOf, type TaperedBand } from './sharing.ts';
import { sourcesOf } from './source.ts';

/** A band that needs more is made in several goes, so that memory does not follow even the result's size. */
const MOST_BYTES = 48e6;

/** A file, or some of its parts, and the profile that its pixels are in. */
export interface Written {
  parts: Bytes[];
  icc?: Uint8Array;
  /** It was made in one go. */
  whole: boolean;
}

const bandWriterOf = ({ encoding, steps }: FileOrder): Encoder['bands'] =>
  FORMATS[encoding.format].encoderFor(encoding, steps.output).bands;

/** One band, from the decoder through the stages to the encoder. */
export async function writeBand(image: Image, order: FileOrder, band: TaperedBand, job: Job): Promise<Written> {
  const all = rowsOf(band, { top: 0, bottom: order.steps.output.height });
  const count = Math.min(mostBands(all), Math.ceil(bytesFor({ ...order, rows: all, resultBytes: 0 }) / MOST_BYTES));
  const written: Written = { parts: [], whole: band.count * count === 1 };
  // Later goes can then seek.
  if (count > 1) job.seekIndex ??= null;
  for (let index = 0; index < count; index++) {
    const part = { ...order, rows: rowsOf({ index, count }, all) };
    (await kernelFor(job)).wasm.reset();
    await job.inPart(index, count, async () => {
      const { raster, icc } = await draw(await sourcesOf(image, [part], job)(part), part, job);
      job.enter('encode');
      written.parts.push(...(bandWriterOf(order)?.encode(raster, order.encoding, job, part.rows) ?? []));
      written.icc = icc;
    });
  }
  return written;
}

/** Writes a file in bands, with helpers where there are any. Undefined if it has to be made whole. */
export async function writeShared(image: Image, order: FileOrder, job: Job): Promise<Written | undefined> {
  const { options, steps } = order;
  const writer = bandWriterOf(order);
  if (!image.decodesBands || !writer || !isDrawnAsDecoded(order) || options.maxBytes) return undefined;
  const band = await enlist(
    { options },
    image,
    frameRequest(order),
    steps.output,
    Math.min(bytesFor(order), MOST_BYTES * job.threads),
    job,
  );
  const own = await writeBand(image, order, band, job);
  const others = await collect(band, job);
  if (!others || (job.damaged && !own.whole)) return undefined;
  job.enter('encode');
  return { ...own, parts: await writer.join([...others.flat(), ...own.parts], steps.output, order.encoding, job) };
}
