import type { InputFile } from '../../file.ts';
import type { Image } from '../../image.ts';
import type { Job } from '../../job.ts';
import { infoOf } from '../info.ts';
import { readHeader } from './header.ts';
import { regionFor } from './region.ts';
import { coefficientBytes, decodeScans } from './scans.ts';
import { decodeStream, isStreamable } from './stream.ts';

export async function openJpeg(file: InputFile, job: Job, start?: Uint8Array): Promise<Image> {
  const header = await readHeader(file, start);
  const { components, exif, icc } = header;
  const streams = isStreamable(header);
  return {
    info: infoOf('jpeg', file, { ...header, alpha: false }, job),
    model: components.length === 1 ? 'grey' : components.length === 4 ? 'cmyk' : 'rgb',
    readMetadata: async () => ({ exif }),
    jpeg: { file, header },
    decodeBytes: (requests) => (streams ? 0 : coefficientBytes(header, regionFor(header, requests))),
    async decode(requests) {
      job.enter('decode');
      return {
        frames: await (streams ? decodeStream : decodeScans)(file, header, requests, job),
        decoder: 'kernel',
        icc,
      };
    },
  };
}
