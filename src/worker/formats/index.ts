import { OffcutError } from '../../core/errors.ts';
import { readBytes } from '../bytes.ts';
import type { Image } from '../image.ts';
import type { Job } from '../job.ts';
import { openJpeg } from './jpeg/index.ts';

const OTHER_FORMATS: [string, RegExp][] = [
  ['a PNG', /^.PNG/s],
  ['a WebP', /^RIFF.{4}WEBP/s],
  ['a GIF', /^GIF8/],
  ['an AVIF', /^.{4}ftypavi/s],
  ['a HEIC', /^.{4}ftyp(hei|mif1)/s],
];

/** Tells the format from the bytes, never the name or type, and reads the header. */
export async function openImage(file: Blob, job: Job): Promise<Image> {
  job.enter('read');
  job.progress('read', 0);
  // Each read is a round trip to the browser, so this one is long enough for most headers too.
  const start = await readBytes(file, 0, 1 << 17);
  if (start[0] === 0xff && start[1] === 0xd8) return openJpeg(file, job, start);
  const known = OTHER_FORMATS.find(([, signature]) => signature.test(String.fromCharCode(...start.subarray(0, 12))));
  const what = known?.[0] ?? (file.size === 0 ? 'empty' : 'not an image that Offcut knows');
  throw new OffcutError('unsupported-format', `This file is ${what}. Choose a JPEG.`);
}
