import { encodeJpeg } from '../encode/jpeg/pixels.ts';
import { kernelFor } from '../pixels/kernel.ts';
import type { Raster } from '../pixels/raster.ts';
import { concat } from '../runtime/bytes.ts';
import type { Job } from '../runtime/job.ts';
import { crop } from './crop.ts';
import { preview } from './preview.ts';
import { HELPER_BYTES } from './sharing.ts';

let warm = false;

/** An engine optimises wasm only once it has run for a while, so this runs the hot paths on a made-up photo. */
export async function warmUp(_: unknown, job: Job): Promise<undefined> {
  if (warm) return;
  warm = true;
  const width = 1024;
  const grain = new Uint8ClampedArray(width * 4 * 16).map((_, at) => 96 + (Math.imul(at * at, 0x9e3779b1) >>> 26));
  const kernel = await kernelFor(job);
  const noise: Raster = { kernel, width, height: 768, read: (_, __, to) => kernel.bytes(to, grain.length).set(grain) };
  const file = new Blob([concat(...encodeJpeg(noise, { quality: 0.85, subsample: true, effort: 'balanced' }, job))]);
  for (const work of [crop, preview]) {
    for (const divisor of [8, 4]) await work({ file, options: { size: { width: width / divisor } } }, job);
  }
  // So that a visitor's first photo has a helper too.
  if (job.threads > 1) await job.ask({ work: {}, most: 1, own: 0, each: HELPER_BYTES, long: true });
}
