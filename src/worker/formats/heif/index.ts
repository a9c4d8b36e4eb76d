import type { AVIFModule } from '@jsquash/avif/codec/dec/avif_dec.js';
import type { InputFile } from '../../file.ts';
import { missingCodec } from '../../host.ts';
import type { FrameRequest, Image } from '../../image.ts';
import type { Job } from '../../job.ts';
import type { Frame } from '../../kernel/frame.ts';
import { resample } from '../../kernel/resample.ts';
import { provideImageData, rasterOf } from '../../pixels.ts';
import { canvasFault, decodeBitmap, readBitmap } from '../browser.ts';
import { corrupt, reportAnimation, truncated } from '../faults.ts';
import { checkPixels, infoOf } from '../info.ts';
import { type HeifHeader, readHeifHeader } from './header.ts';
import { decodeHeic } from './libheif.ts';

/** Planes of up to 16 bits, RGBA, and its copy. */
const DECODE_BYTES = 14;

/** HEIC and AVIF. Every decoder gives the coded picture, and the pipeline applies the file's turn and crop. */
export async function openHeif(file: InputFile, job: Job, start: Uint8Array): Promise<Image> {
  const header = await readHeifHeader(file, start);
  const { format, aperture, alpha, icc } = header;
  const name = format.toUpperCase();
  checkPixels(format, header.largest, job);
  return {
    info: infoOf(format, file, { ...header, width: aperture.width, height: aperture.height }, job),
    model: 'rgb',
    readMetadata: async () => ({ exif: header.exif }),
    decodeBytes: () => header.width * header.height * DECODE_BYTES + file.size * 2,
    async decode(shown, keepColor) {
      if (header.animated) reportAnimation(name, job);
      const requests = shown.map(({ storedBox, ...request }) => ({
        ...request,
        storedBox: { ...storedBox, x: storedBox.x + aperture.x, y: storedBox.y + aperture.y },
      }));
      const hasCodec = job.host.has(`${format}-dec`);
      // A canvas holds sRGB only.
      const native = header.complete && !(keepColor && icc && hasCodec) && !canvasFault(name);
      const bytes = await job.read(() => header.readPlain());
      const bitmap = native && (await decodeBitmap(new Blob([bytes], { type: `image/${format}` }), header, job));
      if (bitmap) return readBitmap(bitmap, requests, alpha, job);
      if (!header.complete && !(hasCodec && format === 'heic')) throw truncated(name);
      if (!hasCodec) throw missingCodec(format, 'Reading');
      job.enter('decode');
      return format === 'heic'
        ? { frames: await decodeHeic(bytes, header, requests, job), decoder: 'libheif', icc }
        : { frames: await decodeAvif(bytes, header, requests, job), decoder: 'jsquash', icc };
    },
  };
}

async function decodeAvif(
  bytes: Uint8Array<ArrayBuffer>,
  header: HeifHeader,
  requests: FrameRequest[],
  job: Job,
): Promise<Frame[]> {
  provideImageData();
  const codec = await job.host.codec<AVIFModule>('avif-dec');
  let pixels: ImageData | null = null;
  try {
    pixels = codec.decode(bytes, 8) as ImageData | null;
  } catch {
    // libaom reports bad data by a jump that this build turns into an exception.
  }
  if (pixels?.width !== header.width || pixels.height !== header.height)
    throw corrupt('AVIF', 'its picture data is invalid');
  return resample(rasterOf(pixels), requests, header.alpha, job);
}
