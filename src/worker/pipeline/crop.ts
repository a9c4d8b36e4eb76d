import { checkInput } from '../../core/preset.ts';
import type { Encoded, Rendered } from '../../core/protocol.ts';
import type { Image } from '../decode/image.ts';
import { openImage } from '../decode/index.ts';
import { embed } from '../encode/embed.ts';
import { fitBytes } from '../encode/fit.ts';
import { encode } from '../encode/index.ts';
import { readKept } from '../encode/kept.ts';
import type { Raster } from '../pixels/raster.ts';
import type { Job } from '../runtime/job.ts';
import { onSubjects } from './attention.ts';
import { draw } from './draw.ts';
import { cropLosslessly } from './lossless.ts';
import { type FileOrder, orderFile } from './order.ts';
import { writeShared } from './shared-file.ts';
import { type Source, sourcesOf } from './source.ts';
import { editOf, readTask, type Task, type Wanted } from './task.ts';

/** From a file to the bytes of each named result, with one decode for all of them. */
export async function crop(task: Task, job: Job): Promise<[string, Rendered][]> {
  const { wanted, rules } = readTask(task);
  const image = await openImage(task.file, job);
  checkInput(image.info, rules);
  const placed = await onSubjects(image, wanted, job);
  const orders = placed.map((one) => (one.options.lossless ? one : orderFile(image.info, one, job)));
  const sourceOf = sourcesOf(image, orders.filter(isDrawn), job);
  const results: [string, Rendered][] = [];
  for (const order of orders) {
    const result = !isDrawn(order)
      ? await cropLosslessly(image, order.options, job)
      : (orders.length === 1 && (await writeInBands(image, order, job))) ||
        (await write(image, await sourceOf(order), order, job));
    results.push([order.name, result]);
    job.progress('encode', results.length / orders.length);
  }
  return results;
}

const isDrawn = (order: Wanted): order is FileOrder => 'steps' in order;

async function write(image: Image, source: Source, order: FileOrder, job: Job): Promise<Rendered> {
  const { options, steps, encoding } = order;
  const { raster, icc } = await draw(source, order, job);
  job.enter('encode');
  job.progress('encode', 0);
  const kept = await readKept(image, options, steps.orientation, job);
  const attempt = async (picture: Raster, quality: number): Promise<Encoded> =>
    embed(await encode(picture, { ...encoding, quality }, job), encoding.format, kept, icc);
  const encoded = await fitBytes(raster, encoding, options, attempt, job);
  return { ...encoded, format: encoding.format, edit: editOf(options, steps.rect), decoder: source.decoder };
}

/** The same for a large JPEG, which can be made a band at a time, and so on several cores and in little memory. */
async function writeInBands(image: Image, order: FileOrder, job: Job): Promise<Rendered | undefined> {
  const { options, steps, encoding } = order;
  const written = await writeShared(image, order, job);
  if (!written) return undefined;
  const kept = await readKept(image, options, steps.orientation, job);
  const encoded = embed(
    { ...steps.output, parts: written.parts, quality: encoding.quality },
    encoding.format,
    kept,
    written.icc,
  );
  return { ...encoded, format: encoding.format, edit: editOf(options, steps.rect), decoder: 'kernel' };
}
