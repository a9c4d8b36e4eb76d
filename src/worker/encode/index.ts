import type { AVIFModule } from '@jsquash/avif/codec/enc/avif_enc.js';
import { defaultOptions as avifDefaults } from '@jsquash/avif/meta.js';
import type { MozJPEGModule } from '@jsquash/jpeg/codec/enc/mozjpeg_enc.js';
import { defaultOptions as jpegDefaults } from '@jsquash/jpeg/meta.js';
import initPng, { encode as encodePng } from '@jsquash/png/codec/pkg/squoosh_png.js';
import type { WebPModule } from '@jsquash/webp/codec/enc/webp_enc.js';
import { defaultOptions as webpDefaults } from '@jsquash/webp/meta.js';
import type { CodecName } from '../../core/assets.ts';
import type { Size } from '../../core/edit.ts';
import { OffcutError } from '../../core/errors.ts';
import type { Output, OutputFormat } from '../../core/output.ts';
import type { Raster } from '../decode/image.ts';
import { readAll } from '../pixels/raster.ts';
import type { Bytes } from '../runtime/bytes.ts';
import { missingCodec } from '../runtime/host.ts';
import type { Job } from '../runtime/job.ts';
import { encodeJpeg } from './jpeg/pixels.ts';

export interface Encoding {
  format: OutputFormat;
  quality: number;
  effort: NonNullable<Output['effort']>;
}

/** A file, in parts that each own their buffer. Joining them would hold a large result twice. */
export interface Encoded extends Size {
  parts: Bytes[];
  quality: number | null;
}

/** The longest side that each format's encoder takes. */
export const LONGEST_SIDE: Record<OutputFormat, number> = { jpeg: 65500, webp: 16383, png: 1e6, avif: 16384 };
/** Working memory for each pixel. */
const ENCODER_BYTES = { kernel: 0.5, 'jpeg-enc': 16, 'webp-enc': 16, png: 14, 'avif-enc': 80 };
/** MozJPEG holds the whole picture several times over, so larger results go to the kernel's encoder. */
const MOST_MOZJPEG_PIXELS = 8e6;
const WEBP_METHODS = { fast: 0, balanced: 2, best: 5 };
const AVIF_SPEEDS = { fast: 10, balanced: 8, best: 6 };
/** T.81's quantisers, which score a higher PSNR at the same quality number than MozJPEG's own. */
const ANNEX_K_TABLES = 0;

const instances = new Map<CodecName, unknown>();

/** Whether the result stores colour at half resolution. */
export function subsamples({ format, quality }: Encoding): boolean {
  return format === 'webp' || (format !== 'png' && quality < 0.9);
}

/** MozJPEG takes ten times as long as the kernel for a tenth fewer bytes at a lower PSNR, so only `best` uses it. */
function encoderFor({ format, effort }: Encoding, { width, height }: Size): keyof typeof ENCODER_BYTES {
  if (format !== 'jpeg') return format === 'png' ? 'png' : `${format}-enc`;
  return effort !== 'best' || width * height > MOST_MOZJPEG_PIXELS ? 'kernel' : 'jpeg-enc';
}

/** Starts to load the encoder, so that it compiles during the decode. Returns the memory that it will need. */
export function prepareEncoder(encoding: Encoding, size: Size, { host }: Job): number {
  const name = encoderFor(encoding, size);
  if (name === 'avif-enc' && !host.has(name)) throw missingCodec('avif', 'Writing');
  host.preload(name);
  return size.width * size.height * ENCODER_BYTES[name];
}

export async function encode(raster: Raster, encoding: Encoding, job: Job): Promise<Encoded> {
  const { width, height } = raster;
  const quality = encoding.format === 'png' ? null : encoding.quality;
  const name = encoderFor(encoding, raster);
  if (name === 'kernel') {
    const parts = await encodeJpeg(raster, { quality: encoding.quality, subsample: subsamples(encoding) }, job);
    return { parts, width, height, quality };
  }
  const bytes = await encodeWhole(name, raster, encoding, job);
  if (bytes) return { parts: [bytes as Bytes], width, height, quality };
  throw new OffcutError(
    'limit-exceeded',
    `The ${encoding.format} encoder failed at ${width}x${height}. Ask for a smaller size.`,
  );
}

async function encodeWhole(
  name: Exclude<keyof typeof ENCODER_BYTES, 'kernel'>,
  raster: Raster,
  encoding: Encoding,
  { host }: Job,
): Promise<Uint8Array | null> {
  const { width, height } = raster;
  const data = new Uint8Array(readAll(raster).data.buffer);
  if (name === 'png') {
    await initPng(await host.wasm(name));
    return encodePng(data, width, height, 8);
  }
  const codec = instances.get(name) ?? (await host.codec(name));
  instances.set(name, codec);
  const quality = Math.round(encoding.quality * 100);
  const { effort } = encoding;
  if (name === 'webp-enc') {
    return (codec as WebPModule).encode(data, width, height, {
      ...webpDefaults,
      quality,
      method: WEBP_METHODS[effort],
    });
  }
  if (name === 'avif-enc') {
    const options = { ...avifDefaults, quality, speed: AVIF_SPEEDS[effort], subsample: subsamples(encoding) ? 1 : 3 };
    return (codec as AVIFModule).encode(data, width, height, options);
  }
  return (codec as MozJPEGModule).encode(data, width, height, {
    ...jpegDefaults,
    quality,
    quant_table: ANNEX_K_TABLES,
    auto_subsample: false,
    chroma_subsample: subsamples(encoding) ? 2 : 1,
  });
}
