import createDecoder, { type MozJPEGModule } from '@jsquash/jpeg/codec/dec/mozjpeg_dec.js';
import { OffcutError } from '../../../core/errors.ts';
import { readBytes } from '../../bytes.ts';
import { instantiate } from '../../emscripten.ts';
import type { FrameRequest, Raster } from '../../image.ts';
import type { Job } from '../../job.ts';
import { resample } from '../../kernel/resample.ts';
import { provideImageData } from '../../pixels.ts';
import { corrupt, EOI, hasLength, type JpegHeader, SOS, uint16 } from './header.ts';
import { reportTruncation } from './truncation.ts';

/** Each scan is a pass over the whole picture. Encoders write about ten. */
const MOST_SCANS = 256;

/** Decodes what the kernel does not stream, at full size, with MozJPEG. */
export async function decodeWhole(
  file: Blob,
  header: JpegHeader,
  requests: FrameRequest[],
  job: Job,
): Promise<Raster[]> {
  const previous = job.enter('read');
  const bytes = await readBytes(file);
  job.enter('decode');
  const { end, complete } = findEnd(bytes, header.dataStart);
  // With an end marker supplied, MozJPEG complains only if picture data is really missing.
  const data = new Uint8Array(end + 2);
  data.set(bytes.subarray(0, end));
  data.set([0xff, EOI], end);
  const messages: string[] = [];
  provideImageData();
  // An instance for each file: a failure leaves one unusable, and its heap is as large as the photo.
  const decoder = await instantiate<MozJPEGModule>(createDecoder, await job.host.wasm('jpeg-dec'), (line) =>
    messages.push(line),
  );
  let pixels: ImageData | null = null;
  try {
    pixels = decoder.decode(data, false);
  } catch (error) {
    // The codec reports a bad file by exiting; anything else is a trap.
    if (error instanceof WebAssembly.RuntimeError) throw error;
  }
  if (!complete && (!pixels || messages.length > 0)) reportTruncation(job);
  if (!pixels) throw corrupt(messages.at(-1) ?? 'it could not be decoded');
  if (complete && messages.some((message) => /premature end|bad Huffman/.test(message))) {
    job.warn('damaged-image', 'This JPEG has damaged data; the result may show it.');
  }
  job.progress('decode', 1);
  job.enter(previous);
  return resample(pixels, requests, job);
}

/** Where the picture's data stops, and whether it stops at an end marker. */
function findEnd(bytes: Uint8Array, start: number): { end: number; complete: boolean } {
  let scans = 1;
  for (let at = bytes.indexOf(0xff, start); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1] ?? 0;
    if (marker === EOI) return { end: at, complete: true };
    if (marker === SOS && ++scans > MOST_SCANS) {
      throw new OffcutError('limit-exceeded', `This JPEG has over ${MOST_SCANS} scans. Save it again.`);
    }
    if (hasLength(marker)) at += 1 + uint16(bytes, at + 2);
  }
  return { end: bytes.length, complete: false };
}
