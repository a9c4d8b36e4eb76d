import { checkOptions } from '../../core/options.ts';
import type { Pixels } from '../../core/protocol.ts';
import type { Image } from '../decode/image.ts';
import { openImage } from '../decode/index.ts';
import { readAll } from '../pixels/raster.ts';
import type { Job } from '../runtime/job.ts';
import { draw } from './draw.ts';
import { checkedPlan, type Order, orderPixels } from './order.ts';
import { sourcesOf } from './source.ts';
import type { Task } from './task.ts';

/** A thumbnail that is not this many times smaller than the photo would not come much sooner. */
const LEAST_SHRINK = 2;

export async function drawPixels(image: Image, order: Order, job: Job): Promise<Pixels> {
  const source = await sourcesOf(image, [order], job)(order);
  return readAll((await draw(source, order, job)).raster);
}

/** A thumbnail of other proportions has black bars, or is left from before a crop. */
async function drawThumbnail(image: Image, job: Job): Promise<Pixels | undefined> {
  const small = await image.openThumbnail?.(job);
  if (!small) return undefined;
  const { width, height } = small.info;
  const scales = [image.info.width / width, image.info.height / height] as const;
  if (Math.min(...scales) < LEAST_SHRINK || Math.abs(scales[0] / scales[1] - 1) * Math.min(width, height) > 1)
    return undefined;
  const pixels = await drawPixels(
    small,
    orderPixels({}, checkedPlan(small.info, { size: 'original' }, 'png', job)),
    job,
  );
  return job.damaged ? undefined : pixels;
}

/** The same pixels as `crop` makes, unencoded. */
export async function preview({ file, options }: Task, job: Job): Promise<Pixels> {
  checkOptions(options);
  const image = await openImage(file, job);
  const order = orderPixels(options, checkedPlan(image.info, options, 'png', job));
  // The photo does not depend on its thumbnail, so a broken one is only passed over.
  const draft = job.showDraft && (await drawThumbnail(image, job.aside()).catch(() => undefined));
  if (draft) await job.showDraft?.(draft, { x: 0, y: 0, width: image.info.width, height: image.info.height });
  return drawPixels(image, order, job);
}
