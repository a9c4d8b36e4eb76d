import createJpegEncoder from '@jsquash/jpeg/codec/enc/mozjpeg_enc.js';
import { defaultOptions as jpegDefaults } from '@jsquash/jpeg/meta.js';
import initPng, { encode as encodePng } from '@jsquash/png/codec/pkg/squoosh_png.js';
import createWebpEncoder from '@jsquash/webp/codec/enc/webp_enc_simd.js';
import { defaultOptions as webpDefaults } from '@jsquash/webp/meta.js';
import type { Size } from '../core/edit.ts';
import { OffcutError } from '../core/errors.ts';
import type { Output, OutputFormat } from '../core/output.ts';
import { instantiate } from './emscripten.ts';
import type { Raster } from './image.ts';
import type { Job, WasmName } from './job.ts';
import { encodeJpegStream } from './kernel/encode.ts';
import { readAll } from './pixels.ts';

export interface Encoding {
  format: OutputFormat;
  quality: number;
  effort: NonNullable<Output['effort']>;
}

/** MozJPEG holds the whole picture several times over, so larger results go to the kernel's encoder. */
const MOST_MOZJPEG_PIXELS = 8e6;
const WEBP_METHODS = { fast: 0, balanced: 2, best: 5 };
/** T.81's quantisers, which score a higher PSNR at the same quality number than MozJPEG's own. */
const ANNEX_K_TABLES = 0;

let jpegEncoder: ReturnType<typeof createJpegEncoder> | undefined;
let webpEncoder: ReturnType<typeof createWebpEncoder> | undefined;

/** The longest side that each format's encoder takes. */
export const LONGEST_SIDE: Record<OutputFormat, number> = { jpeg: 65500, webp: 16383, png: 1e6 };

/** Whether the result stores colour at half resolution. */
export function subsamples({ format, quality }: Encoding): boolean {
  return format === 'webp' || (format === 'jpeg' && quality < 0.9);
}

/** MozJPEG takes ten times as long as the kernel for a tenth fewer bytes at a lower PSNR, so only `best` uses it. */
export function encoderFor({ format, effort }: Encoding, { width, height }: Size): WasmName {
  if (format !== 'jpeg') return format === 'png' ? 'png' : 'webp-enc';
  return effort !== 'best' || width * height > MOST_MOZJPEG_PIXELS ? 'kernel' : 'jpeg-enc';
}

export async function encode(raster: Raster, encoding: Encoding, job: Job): Promise<Uint8Array> {
  const { format, effort } = encoding;
  const subsample = subsamples(encoding);
  const name = encoderFor(encoding, raster);
  if (name === 'kernel') return encodeJpegStream(raster, { quality: encoding.quality, subsample }, job);
  const module = await job.host.wasm(name);
  const { data, width, height } = readAll(raster);
  const quality = Math.round(encoding.quality * 100);
  if (format === 'png') {
    await initPng(module);
    return encodePng(new Uint8Array(data.buffer), width, height, 8);
  }
  if (format === 'webp') {
    webpEncoder ??= instantiate(createWebpEncoder, module);
    const bytes = (await webpEncoder).encode(data, width, height, {
      ...webpDefaults,
      quality,
      method: WEBP_METHODS[effort],
    });
    if (bytes) return bytes;
    throw new OffcutError('limit-exceeded', `The WebP encoder failed at ${width}x${height}. Ask for a smaller size.`);
  }
  jpegEncoder ??= instantiate(createJpegEncoder, module);
  return (await jpegEncoder).encode(data, width, height, {
    ...jpegDefaults,
    quality,
    quant_table: ANNEX_K_TABLES,
    auto_subsample: false,
    chroma_subsample: subsample ? 2 : 1,
  });
}
