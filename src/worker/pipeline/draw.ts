import type { Edit, Size } from '../../core/edit.ts';
import { turnSize } from '../../core/orientation.ts';
import type { Output } from '../../core/output.ts';
import type { Plan } from '../../core/plan.ts';
import type { Decoder } from '../../core/result.ts';
import { scaleSize } from '../../core/sizing.ts';
import type { Decoded, FrameRequest, Image, Raster } from '../decode/image.ts';
import { type Encoding, subsamples } from '../encode/index.ts';
import type { Frame } from '../pixels/frame.ts';
import { pad } from '../pixels/pad.ts';
import { firstPassSize, MOST_WORK, resize } from '../pixels/resample.ts';
import type { Job } from '../runtime/job.ts';
import { adjust } from '../stages/adjust.ts';
import { inProfile } from '../stages/color/background.ts';
import { convertColor } from '../stages/color/convert.ts';
import { overWhite, parseColor } from '../stages/color/css.ts';
import { applyFilter, filterBytes, preShrunkSize } from '../stages/filter.ts';
import { cutEdges, cutShape, flatten } from '../stages/mask.ts';

/** One picture to make. It has no `encoding` when its pixels are the result. */
export interface Order {
  options: Edit & Output;
  steps: Plan;
  encoding?: Encoding;
  encoderBytes?: number;
  /** Its rect is not the others'. A decoder keeps out only what is outside all of its requests, so it is decoded alone. */
  ownEdges?: boolean;
}

export interface Drawn {
  raster: Raster;
  /** The profile that the pixels are in, if not sRGB. */
  icc?: Uint8Array;
  decoder: Decoder;
}

/** Decodes once, and runs each order's stages. A stage with nothing to do hands its input on untouched. */
export async function draw(image: Image, orders: Order[], job: Job): Promise<Drawn[]> {
  const colors = orders.map(({ options }) => parseColor(options.background ?? 'transparent'));
  const requests = orders.map(frameRequest);
  const bytes = orders.map(({ steps, options, encoding, encoderBytes = 0 }, index) => {
    const frame = requests[index] as Size;
    const sampled = steps.tilt ? samplingSize(orders[index] as Order) : frame;
    const resized = sampled.width !== steps.outputRect.width || sampled.height !== steps.outputRect.height;
    const filtering = isDirect(options) ? 0 : filterBytes(sampled, steps.outputRect, options.filter);
    const pixels = area(frame) + (steps.tilt ? area(sampled) : 0) + (resized ? area(steps.outputRect) : 0);
    return 4 * pixels + filtering + encoderBytes + (encoding ? 0 : 8 * area(steps.output));
  });
  await job.reserve(bytes.reduce((sum, own) => sum + own, image.decodeBytes(requests)));
  const decode = (some: Order[]): Promise<Decoded> =>
    image.decode(
      some.map(frameRequest),
      some.some(({ options }) => options.color === 'keep'),
    );
  const together = orders.filter(({ ownEdges }) => !ownEdges);
  const shared = together.length > 0 ? await decode(together) : undefined;
  const drawings: Drawn[] = [];
  for (const [index, order] of orders.entries()) {
    const decoded = shared && !order.ownEdges ? shared : await decode([order]);
    job.enter('transform');
    const { options, steps, encoding } = order;
    const { tilt, output, outputRect } = steps;
    const opaque = encoding?.format === 'jpeg';
    const color = opaque ? overWhite(colors[index] as Uint8ClampedArray) : (colors[index] as Uint8ClampedArray);
    const { filter = 'lanczos3' } = options;
    let frame = decoded.frames[order.ownEdges ? 0 : together.indexOf(order)] as Frame;
    if (tilt) frame = frame.rotated(tilt, samplingSize(order));
    let { raster, icc } = await convertColor(frame, image.model, decoded.icc, options, job);
    const background = await inProfile(color, icc, job);
    if (filter !== 'lanczos3') raster = await applyFilter(raster, outputRect, filter, image.info.alpha, job);
    else raster = await resize(raster, outputRect, job);
    raster = adjust(raster, options.adjust, icc, job);
    if (opaque && image.info.alpha) raster = flatten(raster, background, job);
    if (tilt && !tilt.covered) raster = cutEdges(raster, tilt, background, job);
    raster = pad(raster, outputRect, output, background);
    raster = cutShape(raster, options.shape, steps.rect, background, job);
    drawings.push({ raster, icc, decoder: decoded.decoder });
  }
  return drawings;
}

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
function samplingSize(order: Order): Size {
  const { source, target } = sizes(order);
  const even = scaleSize(source, tiltScale(order));
  return even.width > target.width * 1.1 || even.height > target.height * 1.1 ? even : target;
}

function frameRequest(order: Order): FrameRequest {
  const { steps, options, encoding } = order;
  const { storedBox, orientation, tilt, output, outputRect } = steps;
  const size = tilt ? scaleSize(tilt.box, tiltScale(order)) : sizes(order).target;
  const onGrid = !tilt && isDirect(options) && area(size) === area(output) && area(outputRect) === area(output);
  const halfChroma = onGrid && encoding !== undefined && subsamples(encoding);
  return { storedBox, orientation, halfChroma, rotated: tilt !== undefined, ...size };
}
