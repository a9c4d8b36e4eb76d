// One photo on several cores. A job cuts its picture into bands, and the client lends it idle workers for all but one.

import type { Size } from '../../core/edit.ts';
import { turnOf } from '../../core/orientation.ts';
import type { Band, Bytes } from '../../core/protocol.ts';
import type { Image } from '../decode/image.ts';
import type { FrameRequest } from '../pixels/frame.ts';
import type { Rows } from '../pixels/raster.ts';
import type { Job } from '../runtime/job.ts';

/** A band of fewer pixels is done before a helper has read the header. */
const LEAST_BAND_PIXELS = 4e5;
/** What a worker takes before it holds any picture. */
export const HELPER_BYTES = 12e6;
/** The tallest MCU of a result. */
const UNIT = 16;

/** With a `taper` under 1, each band is that share of the one before it. */
export type TaperedBand = Band & { taper?: number };

export function rowsOf({ index, count, taper = 1 }: TaperedBand, { top, bottom }: Rows): Rows {
  const share = (at: number): number => (taper === 1 ? at / count : (1 - taper ** at) / (1 - taper ** count));
  // No band is empty.
  const edge = (at: number): number =>
    at === count ? bottom : top + UNIT * (at + Math.round(((bottom - top) / UNIT - count) * share(at)));
  return { top: edge(index), bottom: edge(index + 1) };
}

/** How many bands a picture can have, with none empty. */
export const mostBands = ({ top, bottom }: Rows): number => Math.max(1, Math.floor((bottom - top) / UNIT / 2));

/**
 * Has helpers start on `work`, which makes a picture of `size` from `frame` in `bytes` of memory. Gives the job's own band: the last, which is
 * the whole if none came.
 */
export async function enlist(
  work: object,
  image: Image,
  frame: FrameRequest,
  size: Size,
  bytes: number,
  job: Job,
): Promise<TaperedBand> {
  const { width, height } = size;
  const most =
    Math.min(job.threads, Math.floor((width * height) / LEAST_BAND_PIXELS), mostBands({ top: 0, bottom: height })) - 1;
  // A worker that first passes over the data above its band has that much less time for its own.
  const { mirrorY, transpose } = turnOf(frame.orientation);
  const left = 1 - (transpose ? 0 : (image.passingShare?.(frame) ?? 0));
  const taper = mirrorY ? 1 / left : left;
  const { helpers = 0 } =
    most > 0 ? await job.ask({ work: { ...work, taper }, most, own: bytes, each: HELPER_BYTES }) : {};
  return { index: helpers, count: helpers + 1, taper };
}

/**
 * The helpers' bands, from the top. Undefined if one of them failed, or met damage: where a decoder finds its way again
 * depends on where it began, so only one that has read it all gives the same picture every time.
 */
export async function collect({ count }: Band, job: Job): Promise<Bytes[][] | undefined> {
  return count > 1 ? (await job.ask({ collect: true }, 'decode')).bands : [];
}
