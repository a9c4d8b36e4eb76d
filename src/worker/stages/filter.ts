import initHqx, { resize as hqx } from '@jsquash/resize/lib/hqx/pkg/squooshhqx.js';
import initMagic, { resize as magic } from '@jsquash/resize/lib/magic-kernel/pkg/jsquash_magic_kernel.js';
import initResize, { resize } from '@jsquash/resize/lib/resize/pkg/squoosh_resize.js';
import type { Size } from '../../core/edit.ts';
import type { Filter } from '../../core/output.ts';
import type { Raster } from '../image.ts';
import type { Job } from '../job.ts';
import { provideImageData, rasterOf, readAll } from '../pixels.ts';

/** The library's numbers for its filters. Its own hqx finishes with Catmull-Rom too. */
const METHODS = { triangle: 0, catrom: 1, hqx: 1, mitchell: 2 };

/** What these filters need for each pixel of their input. */
export const FILTER_BYTES = 22;

/** The frame to hand these filters: at most twice the result each way. */
export function preShrunkSize(source: Size, result: Size): Size {
  const side = (key: keyof Size): number => Math.max(1, Math.min(Math.round(source[key]), 2 * result[key]));
  return { width: side('width'), height: side('height') };
}

/** Resizes with a filter other than the kernel's own. */
export async function applyFilter(
  frame: Raster,
  to: Size,
  filter: Exclude<Filter, 'lanczos3'>,
  alpha: boolean,
  job: Job,
): Promise<Raster> {
  const previous = job.enter('resize');
  let { width, height } = frame;
  let bytes: Uint8Array = new Uint8Array(readAll(frame).data.buffer);
  const factor = Math.min(4, Math.ceil(Math.max(to.width / width, to.height / height)));
  if (filter === 'hqx' && factor > 1) {
    await initHqx(await job.host.wasm('resize-hqx'));
    bytes = new Uint8Array(hqx(new Uint32Array(bytes.buffer), width, height, factor).buffer);
    width *= factor;
    height *= factor;
  }
  let data: Uint8Array | Uint8ClampedArray;
  if (filter === 'magicKernelSharp2021') {
    await initMagic({ module_or_path: await job.host.wasm('resize-magic') });
    provideImageData();
    data = magic(bytes, width, height, to.width, to.height, filter).data;
  } else {
    await initResize(await job.host.wasm('resize'));
    data = resize(bytes, width, height, to.width, to.height, METHODS[filter], alpha, false);
  }
  job.enter(previous);
  return rasterOf({ data, width: to.width, height: to.height });
}
