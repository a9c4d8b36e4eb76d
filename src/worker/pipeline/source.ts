import type { Decoded, Image } from '../decode/image.ts';
import type { Frame } from '../pixels/frame.ts';
import type { Job } from '../runtime/job.ts';
import type { Order } from './order.ts';
import { bytesFor, frameRequest } from './sampling.ts';
import { decodeShared } from './shared-frame.ts';

/** An order's part of the photo, shrunk and upright. */
export interface Source extends Omit<Decoded, 'frames'>, Pick<Image, 'model'> {
  frame: Frame;
  alpha: boolean;
}

/** Gives each order's source. The first to ask reserves memory for them all, and starts the decode that they share. */
export function sourcesOf(image: Image, orders: Order[], job: Job): (order: Order) => Promise<Source> {
  const together = orders.filter(({ ownEdges }) => !ownEdges);
  const decodes = new Map<Order[], Decoded>();
  const decode = async (group: Order[]): Promise<Decoded> => {
    await job.reserve(
      orders.reduce((sum, order) => sum + bytesFor(order), image.decodeBytes(orders.map(frameRequest))),
    );
    const [only] = group;
    const keepColor = group.some(({ options }) => options.color === 'keep');
    return only && orders.length === 1 && image.bands && !only.rows
      ? decodeShared(image, { frame: frameRequest(only), keepColor }, job)
      : image.decode(group.map(frameRequest), keepColor);
  };
  return async (order) => {
    const group = order.ownEdges ? [order] : together;
    if (!decodes.has(group)) decodes.set(group, await decode(group));
    const { frames, ...decoded } = decodes.get(group) as Decoded;
    const frame = frames[group.indexOf(order)];
    if (!frame) throw new Error('The decoder gave too few frames');
    return { ...decoded, frame, model: image.model, alpha: image.info.alpha };
  };
}
