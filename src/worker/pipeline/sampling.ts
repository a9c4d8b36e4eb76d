// The sizes that a picture passes through between the decoder and the result, and the memory that they take.

import type { Size } from '../../core/edit.ts';
import { turnSize } from '../../core/orientation.ts';
import type { Output } from '../../core/output.ts';
import { scaleSize } from '../../core/sizing.ts';
import { subsamples } from '../encode/format.ts';
import type { FrameRequest } from '../pixels/frame.ts';
import { firstPassSize, MOST_WORK } from '../pixels/resample.ts';
import { filterBytes, preShrunkSize } from '../stages/filter.ts';
import type { Order } from './order.ts';

const area = ({ width, height }: Size): number => width * height;
const isDirect = ({ filter = 'lanczos3' }: Output): boolean => filter === 'lanczos3';

/** The crop's size in source pixels, and the size that the kernel should bring it to. */
function sizes({ steps, options }: Order): { source: Size; target: Size } {
  const { tilt, storedBox, orientation, outputRect } = steps;
  const source = tilt
    ? { width: Math.hypot(tilt.across.x, tilt.across.y), height: Math.hypot(tilt.down.x, tilt.down.y) }
    : turnSize(storedBox, orientation);
  return { source, target: (isDirect(options) ? firstPassSize : preShrunkSize)(source, outputRect) };
}

/**
 * A frame that will be rotated is shrunk alike both ways, and never enlarged. Nor is it sampled at more points than the
 * photo and the result account for, as the empty corners around a sliver would have it.
 */
function tiltScale(order: Order): number {
  const { source, target } = sizes(order);
  const affordable = Math.sqrt((MOST_WORK * (area(order.steps.storedBox) + area(target))) / area(source));
  return Math.min(1, affordable, Math.max(target.width / source.width, target.height / source.height));
}

/** Rotating cannot shrink without aliasing, so a crop that `fit: 'fill'` squeezes is resized afterwards. */
export function samplingSize(order: Order): Size {
  const { source, target } = sizes(order);
  const even = scaleSize(source, tiltScale(order));
  return even.width > target.width * 1.1 || even.height > target.height * 1.1 ? even : target;
}

export function frameRequest(order: Order): FrameRequest {
  const { steps, options, encoding } = order;
  const { storedBox, orientation, tilt, output, outputRect } = steps;
  const size = tilt ? scaleSize(tilt.box, tiltScale(order)) : sizes(order).target;
  const drawn = tilt ? samplingSize(order) : size;
  const onGrid =
    isDirect(options) &&
    [drawn, outputRect].every(({ width, height }) => width === output.width && height === output.height);
  const halfChroma = onGrid && encoding !== undefined && subsamples(encoding);
  return { storedBox, orientation, halfChroma, rotated: tilt !== undefined, ...size };
}

/** What an order needs beside the decoder's own memory. */
export function bytesFor(order: Order): number {
  const { tilt, outputRect } = order.steps;
  const frame = frameRequest(order);
  const sampled = tilt ? samplingSize(order) : frame;
  const resized = sampled.width !== outputRect.width || sampled.height !== outputRect.height;
  const filtering = isDirect(order.options) ? 0 : filterBytes(sampled, outputRect, order.options.filter);
  const pixels = area(frame) + (tilt ? area(sampled) : 0) + (resized ? area(outputRect) : 0);
  return 4 * pixels + filtering + order.resultBytes;
}
