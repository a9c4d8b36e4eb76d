import type { Size } from '../../../core/edit.ts';
import { OffcutError } from '../../../core/errors.ts';
import { storedBounds } from '../../pixels/channel.ts';
import type { Frame, FrameRequest } from '../../pixels/frame.ts';
import { kernelFor } from '../../pixels/kernel.ts';
import { Resampler } from '../../pixels/resample.ts';
import type { InputFile } from '../../runtime/file.ts';
import { missingCodec } from '../../runtime/host.ts';
import type { Job } from '../../runtime/job.ts';
import { canvasFault, decodeBitmap, readBitmap } from '../browser.ts';
import { reportAnimation, reportTruncation, truncated } from '../faults.ts';
import type { Image } from '../image.ts';
import { checkPixels, infoOf } from '../info.ts';
import { loadDecoder } from './codecs.ts';
import { type HeifHeader, readHeifHeader } from './header.ts';
import { readHeifMetadata } from './metadata.ts';
import { blank, DECODE_BYTES, paint, paintBytes } from './paint.ts';
import { hasAlpha } from './picture.ts';
import { readPlain } from './plain.ts';

/** A grid counts with its tiles, and alpha may double both. */
const MOST_PIXELS_OVER_LIMIT = 5;

const area = ({ width, height }: Size): number => width * height;

/** HEIC and AVIF. Every decoder gives the stored picture, and the pipeline applies the file's turn and crop. */
export async function openHeif(file: InputFile, job: Job, start: Uint8Array): Promise<Image> {
  const header = await readHeifHeader(file, start);
  const { format, container, picture, aperture, orientation, icc } = header;
  const { name } = container;
  const alpha = hasAlpha(picture);
  const hasCodec = job.host.has(`${format}-dec`);
  const tile = picture.kind === 'canvas' ? picture.tile : undefined;
  const streams = hasCodec && tile !== undefined;
  checkParts(header, streams, job);
  // The browser decodes a picture whole.
  const browserMay =
    header.complete && area(picture) <= job.limits.maxPixels && (await browserMayRead(format, hasCodec));
  const browserBytes = area(picture) * DECODE_BYTES + file.size * 2;
  const toStored = ({ storedBox, ...request }: FrameRequest): FrameRequest => ({
    ...request,
    storedBox: { ...storedBox, x: storedBox.x + aperture.x, y: storedBox.y + aperture.y },
  });
  return {
    info: infoOf(format, file, { ...aperture, orientation, alpha, icc, streams }, job),
    model: header.grey ? 'grey' : 'rgb',
    readMetadata: () => readHeifMetadata(container, job),
    decodeBytes(requests) {
      const { width, height } = storedBounds(requests);
      const codecBytes = paintBytes(picture, { width, height: Math.min(height, tile?.height ?? height) }, container);
      return Math.max(browserMay ? browserBytes : 0, hasCodec ? codecBytes : 0);
    },
    async decode(shown, keepColor) {
      if (header.animated) reportAnimation(name, job);
      const requests = shown.map(toStored);
      // A canvas holds sRGB only.
      if (browserMay && !(keepColor && icc && hasCodec) && !canvasFault(name)) {
        const plain = new Blob([await job.read(() => readPlain(header))], { type: `image/${format}` });
        const bitmap = await decodeBitmap(plain, picture, job);
        if (bitmap) return readBitmap(bitmap, requests, alpha, job);
      }
      if (!header.complete && !streams) throw truncated(name);
      if (!hasCodec) throw missingCodec(format, 'Reading');
      job.enter('decode');
      const frames = await decodeByCodec(header, tile?.height ?? picture.height, requests, job);
      return { frames, decoder: format === 'heic' ? 'libheif' : 'jsquash', icc };
    },
  };
}

/** Only the grid itself may pass the limit for whole pictures: not a tile, nor a row of them. */
function checkParts({ format, picture, parts }: HeifHeader, streams: boolean, job: Job): void {
  checkPixels(format, { ...picture, streams }, job);
  for (const part of parts.slice(1)) checkPixels(format, part, job);
  if (picture.kind === 'canvas' && picture.tile) {
    checkPixels(format, { width: picture.width, height: Math.min(picture.tile.height, picture.height) }, job);
  }
  const limit = streams ? job.limits.streamed : 'maxPixels';
  const pixels = parts.reduce((sum, part) => sum + area(part), 0);
  if (pixels <= Math.max(job.limits[limit], job.limits.maxPixels) * MOST_PIXELS_OVER_LIMIT) return;
  throw new OffcutError(
    'limit-exceeded',
    `The layers of this ${format.toUpperCase()} hold ${Math.round(pixels / 1e6)} MP. Flatten it, or raise limits.${limit}.`,
  );
}

/** Trying costs a read of the whole file and a large reservation, so with a codec at hand a browser is asked first. */
async function browserMayRead(format: string, hasCodec: boolean): Promise<boolean> {
  if (typeof OffscreenCanvas === 'undefined') return false;
  return !hasCodec || typeof ImageDecoder === 'undefined' || ImageDecoder.isTypeSupported(`image/${format}`);
}

/** Of a grid, only the tiles under the crop are read and decoded, and only one row of them is held. */
async function decodeByCodec(
  header: HeifHeader,
  stripRows: number,
  requests: FrameRequest[],
  job: Job,
): Promise<Frame[]> {
  const { picture, container } = header;
  const decode = await loadDecoder(header, job);
  const sink = new Resampler(await kernelFor(job), requests, hasAlpha(picture), job);
  const { region } = sink;
  const bottom = region.y + region.height;
  const strip =
    picture.kind === 'canvas' ? blank({ ...region, height: Math.min(stripRows, region.height) }) : undefined;
  for (let top = region.y; top < bottom; ) {
    const height = Math.min(bottom - top, stripRows - (top % stripRows));
    try {
      const { data, stride } = await paint(picture, { ...region, y: top, height }, decode, strip);
      sink.write(data, 0, stride, height);
    } catch (error) {
      if ((error as OffcutError).code !== 'truncated-image') throw error;
      reportTruncation(container.name, job);
      break;
    }
    top += height;
    job.progress('decode', (top - region.y) / region.height);
  }
  return sink.finish();
}
