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

export async function drawPixels(image: Image, order: Order, job: Job): Promise<Pixels> {
  const source = await sourcesOf(image, [order], job)(order);
  return readAll((await draw(source, order, job)).raster);
}

/** The same pixels as `crop` makes, unencoded. */
export async function preview({ file, options }: Task, job: Job): Promise<Pixels> {
  checkOptions(options);
  const image = await openImage(file, job);
  return drawPixels(image, orderPixels(options, checkedPlan(image.info, options, 'png', job)), job);
}
