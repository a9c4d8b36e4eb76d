import { OffcutError } from '../../../core/errors.ts';
import { turnSize } from '../../../core/orientation.ts';
import { profileName } from '../../color/icc.ts';
import type { Image } from '../../image.ts';
import type { Job } from '../../job.ts';
import { readOrientation } from '../../metadata/exif.ts';
import { readHeader, unsupported } from './header.ts';
import { decodeStream, isStreamable } from './stream.ts';
import { decodeWhole } from './whole.ts';

/** Reads a JPEG's header, and picks the kernel for it where the kernel can. */
export async function openJpeg(file: Blob, job: Job, start?: Uint8Array): Promise<Image> {
  const header = await readHeader(file, start);
  const { width, height, components, exif, icc } = header;
  const streams = isStreamable(header);
  const limit = streams ? 'maxJpegPixels' : 'maxPixels';
  if (width * height > job.limits[limit]) {
    throw new OffcutError(
      'limit-exceeded',
      `This JPEG is ${width}x${height}, over the limit of ${job.limits[limit] / 1e6} MP. ` +
        `Use a smaller photo, or raise limits.${limit}.`,
    );
  }
  const orientation = exif ? readOrientation(exif) : 1;
  const model = components.length === 1 ? 'grey' : components.length === 4 ? 'cmyk' : 'rgb';
  return {
    info: {
      format: 'jpeg',
      ...turnSize(header, orientation),
      orientation,
      alpha: false,
      profile: icc ? profileName(icc) : null,
      bytes: file.size,
    },
    decoder: streams ? 'kernel' : 'jsquash',
    model,
    icc,
    async decode(requests) {
      if (streams) return decodeStream(file, header, requests, job);
      if (model === 'cmyk') throw unsupported('CMYK JPEG in several scans');
      return decodeWhole(file, header, requests, job);
    },
  };
}
