import { viewOf } from '../bytes.ts';
import type { InputFile } from '../file.ts';
import type { Image } from '../image.ts';
import type { Job } from '../job.ts';
import { browserImage } from './browser.ts';
import { reportTruncation } from './faults.ts';

/** Header lengths: OS/2's, with 16-bit sizes, and the first with an alpha mask. */
const CORE_HEADER = 12;
const ALPHA_HEADER = 56;
const RUN_LENGTH = [1, 2];

export async function openBmp(file: InputFile, job: Job, start: Uint8Array): Promise<Image> {
  const view = viewOf(start);
  const headerBytes = view.getUint32(14, true);
  const core = headerBytes === CORE_HEADER;
  const width = core ? view.getUint16(18, true) : view.getInt32(18, true);
  const height = core ? view.getUint16(20, true) : Math.abs(view.getInt32(22, true));
  const depth = view.getUint16(core ? 24 : 28, true);
  // Run-length files may skip pixels, which stay clear.
  const packed = headerBytes >= 40 && RUN_LENGTH.includes(view.getUint32(30, true));
  const alpha = packed || (headerBytes >= ALPHA_HEADER && depth >= 16 && view.getUint32(66) !== 0);
  const dataBytes = packed ? view.getUint32(34, true) : Math.ceil((width * depth) / 32) * 4 * height;
  const check = (): void => {
    // Some writers leave out the last row's padding.
    if (view.getUint32(10, true) + dataBytes > file.size + 3) reportTruncation('BMP', job);
  };
  return browserImage('bmp', file, { width, height, alpha }, check, job);
}
