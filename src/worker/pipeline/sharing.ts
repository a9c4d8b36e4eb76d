// One photo on several cores. A job cuts its picture into bands, and the client lends it idle workers for all but one.

import type { Size } from '../../core/edit.ts';
import type { Band, Bytes } from '../../core/protocol.ts';
import type { Rows } from '../pixels/raster.ts';
import type { Job } from '../runtime/job.ts';

/** A band of fewer pixels is done before a helper has read the header. */
const LEAST_BAND_PIXELS = 4e5;
/** What a worker takes before it holds any picture. */
const HELPER_BYTES = 12e6;
/** The tallest MCU of a result. */
const UNIT = 16;

export function rowsOf({ index, count }: Band, { top, bottom }: Rows): Rows {
  const edge = (at: number): number =>
    at === count ? bottom : top + UNIT * Math.round(((bottom - top) * at) / count / UNIT);
  return { top: edge(index), bottom: edge(index + 1) };
}

/** How many bands a picture can have, with none empty. */
export const mostBands = ({ top, bottom }: Rows): number => Math.max(1, Math.floor((bottom - top) / UNIT / 2));

/** Has helpers start on `work`, which takes `bytes` in all. Gives the job's own band: the last, which is the whole if none came. */
export async function enlist(work: unknown, { width, height }: Size, bytes: number, job: Job): Promise<Band> {
  const most =
    Math.min(job.threads, Math.floor((width * height) / LEAST_BAND_PIXELS), mostBands({ top: 0, bottom: height })) - 1;
  const { helpers = 0 } = most > 0 ? await job.ask({ work, most, own: bytes, each: HELPER_BYTES }) : {};
  return { index: helpers, count: helpers + 1 };
}

/**
 * The helpers' bands, from the top. Undefined if one of them failed, or met damage: where a decoder finds its way again
 * depends on where it began, so only one that has read it all gives the same picture every time.
 */
export async function collect({ count }: Band, job: Job): Promise<Bytes[][] | undefined> {
  return count > 1 ? (await job.ask({ collect: true }, 'decode')).bands : [];
}
