import type { WebPModule } from '@jsquash/webp/codec/dec/webp_dec.js';
import type { Rect, Size } from '../../core/edit.ts';
import { ascii, type Bytes, concat, latin1, littleEndian, viewOf } from '../bytes.ts';
import { type InputFile, readBytes } from '../file.ts';
import type { Image } from '../image.ts';
import type { Job } from '../job.ts';
import { resample } from '../kernel/resample.ts';
import { withoutExifPrefix } from '../metadata/exif.ts';
import { provideImageData, rasterOf } from '../pixels.ts';
import { pad } from '../stages/pad.ts';
import { corrupt, reportAnimation, reportTruncation, truncated } from './faults.ts';
import { infoOf } from './info.ts';

/** A RIFF chunk, by the file offsets of its contents. */
interface Chunk {
  name: string;
  start: number;
  end: number;
}

/** In VP8X's first byte. */
export const WEBP_FLAGS = { icc: 0x20, alpha: 0x10, exif: 0x08, animation: 0x02 };
const MOST_CHUNKS = 4096;
/** The decoder's own picture, its lossless working copy, and the copy that it hands over. */
const DECODE_BYTES = 12;

const uint24 = (view: DataView, at: number): number => view.getUint16(at, true) + view.getUint8(at + 2) * 0x10000;

export function webpChunk(name: string, ...body: ArrayLike<number>[]): Bytes {
  const content = concat(...body);
  return concat(ascii(name), littleEndian(content.length, 4), content, content.length % 2 ? [0] : []);
}

/** An extended WebP of the given chunks. */
export function extendedWebp(flags: number, { width, height }: Size, ...chunks: ArrayLike<number>[]): Bytes {
  const header = webpChunk('VP8X', [flags, 0, 0, 0], littleEndian(width - 1, 3), littleEndian(height - 1, 3));
  return webpChunk('RIFF', ascii('WEBP'), header, ...chunks);
}

export async function openWebp(file: InputFile, job: Job, start: Uint8Array): Promise<Image> {
  const read = async (from: number, to: number): Promise<Uint8Array> =>
    to <= start.length ? start.subarray(from, to) : readBytes(file, from, to);
  const list = async (from: number, to: number): Promise<Chunk[]> => {
    const chunks: Chunk[] = [];
    for (let at = from; at + 8 <= Math.min(to, file.size) && chunks.length < MOST_CHUNKS; ) {
      const head = await read(at, at + 8);
      const length = viewOf(head).getUint32(4, true);
      chunks.push({ name: latin1(head.subarray(0, 4)), start: at + 8, end: at + 8 + length });
      at += 8 + length + (length % 2);
    }
    return chunks;
  };
  const declared = 8 + viewOf(start).getUint32(4, true);
  const chunks = await list(12, declared);
  const body = async (name: string): Promise<Uint8Array | undefined> => {
    const chunk = chunks.find((candidate) => candidate.name === name);
    return chunk && read(chunk.start, chunk.end);
  };
  const frames = chunks.filter(({ name }) => name === 'ANMF');
  const [frame] = frames;
  const parts = frame ? await list(frame.start + 16, frame.end) : chunks;
  const picture = parts.find(({ name }) => /^VP8[ L]/.test(name));
  if (!picture || (picture.start + 10 > file.size && picture.end > file.size)) {
    throw declared > file.size ? truncated('WebP') : corrupt('WebP', 'it has no picture data');
  }
  const coded = readBitstream(picture.name, viewOf(await read(picture.start, picture.start + 10)));
  const extended = await body('VP8X');
  const size = extended ? { width: uint24(viewOf(extended), 4) + 1, height: uint24(viewOf(extended), 7) + 1 } : coded;
  const origin = frame && viewOf(await read(frame.start, frame.start + 6));
  const place: Rect = { ...coded, x: origin ? 2 * uint24(origin, 0) : 0, y: origin ? 2 * uint24(origin, 3) : 0 };
  if (place.x + place.width > size.width || place.y + place.height > size.height) {
    throw corrupt('WebP', 'its picture is larger than its header says');
  }
  const alphaChunk = parts.find(({ name }) => name === 'ALPH');
  const alpha = coded.alpha || alphaChunk !== undefined || coded.width * coded.height < size.width * size.height;
  const [icc, rawExif] = [await body('ICCP'), await body('EXIF')];
  const exif = rawExif && withoutExifPrefix(rawExif);
  return {
    info: infoOf('webp', file, { ...size, alpha, icc, exif }, job),
    model: 'rgb',
    readMetadata: async () => ({ exif }),
    decodeBytes: () => size.width * size.height * DECODE_BYTES + file.size * 3,
    async decode(requests) {
      if (frames.length > 1) reportAnimation('WebP', job);
      const missing = Math.max(0, picture.end - file.size);
      if (missing > 0) reportTruncation('WebP', job);
      if (missing > job.limits.maxBytes) throw truncated('WebP');
      // The decoder takes neither animations nor short files, so it gets the one picture, wrapped anew.
      const content = await job.read(() => readBytes(file, (alphaChunk ?? picture).start - 8, picture.end));
      const padding = new Uint8Array(missing + ((content.length + missing) % 2));
      const still = extendedWebp(alphaChunk ? WEBP_FLAGS.alpha : 0, coded, content, padding);
      job.enter('decode');
      provideImageData();
      const pixels = (await job.host.codec<WebPModule>('webp-dec')).decode(still);
      if (!pixels) throw missing > 0 ? truncated('WebP') : corrupt('WebP', 'its picture data is invalid');
      const raster = pad(rasterOf(pixels), place, size, new Uint8ClampedArray(4));
      return { frames: await resample(raster, requests, alpha, job), decoder: 'jsquash', icc };
    },
  };
}

function readBitstream(name: string, view: DataView): Size & { alpha: boolean } {
  if (name === 'VP8L') {
    const bits = view.getUint32(1, true);
    return { width: (bits & 0x3fff) + 1, height: ((bits >> 14) & 0x3fff) + 1, alpha: (bits & (1 << 28)) !== 0 };
  }
  return { width: view.getUint16(6, true) & 0x3fff, height: view.getUint16(8, true) & 0x3fff, alpha: false };
}
