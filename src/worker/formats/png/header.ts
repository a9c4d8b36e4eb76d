import type { Size } from '../../../core/edit.ts';
import { OffcutError } from '../../../core/errors.ts';
import { latin1, viewOf } from '../../bytes.ts';
import { profileOfCicp } from '../../color/cicp.ts';
import { type InputFile, readBytes } from '../../file.ts';
import type { Job } from '../../job.ts';
import { kernelFor } from '../../kernel/kernel.ts';
import { withoutExifPrefix } from '../../metadata/exif.ts';
import { corrupt, truncated } from '../faults.ts';
import { inflateAll } from './inflate.ts';

export interface PngHeader extends Size {
  depth: number;
  channels: number;
  interlaced: boolean;
  alpha: boolean;
  /** 256 RGBA entries. */
  palette?: Uint8Array;
  /** The red, green and blue samples of the one clear colour. */
  key?: Uint16Array;
  /** The file offset of the first IDAT chunk. */
  dataStart: number;
  animated: boolean;
  icc?: Uint8Array;
  exif?: Uint8Array;
}

/** By colour type: the channels, and the depths allowed (PNG table 12). */
const COLOR_TYPES: Record<number, [number, number[]]> = {
  0: [1, [1, 2, 4, 8, 16]],
  2: [3, [8, 16]],
  3: [1, [1, 2, 4, 8]],
  4: [2, [8, 16]],
  6: [4, [8, 16]],
};
const INDEXED = 3;
const MOST_CHUNKS = 4096;
const MOST_METADATA = 1 << 23;
const WINDOW = 1 << 17;
/** ImageMagick stores EXIF as hexadecimal text under this keyword. */
const RAW_EXIF = /^Raw profile type (exif|APP1)\0/;

/** Reads the chunks before the picture's data, and looks for metadata in the last 128 KB after it. */
export async function readPngHeader(file: InputFile, start: Uint8Array, job: Job): Promise<PngHeader> {
  if (start.length < 33) throw truncated('PNG');
  const view = viewOf(start);
  const [depth = 0, type = 0, compression, filter, interlace = 0] = start.subarray(24);
  const [channels = 0, depths] = COLOR_TYPES[type] ?? [];
  if (latin1(start.subarray(12, 16)) !== 'IHDR' || !depths?.includes(depth) || compression || filter || interlace > 1) {
    throw corrupt('PNG', 'its header is invalid');
  }
  const [width, height] = [view.getUint32(16), view.getUint32(20)];
  const header: PngHeader = {
    width,
    height,
    depth,
    channels,
    interlaced: interlace === 1,
    alpha: channels % 2 === 0,
    dataStart: 8,
    animated: false,
  };
  let [window, windowStart] = [start, 0];
  const read = async (at: number, length: number): Promise<Uint8Array> => {
    if (at + length > file.size) throw truncated('PNG');
    if (at + length > windowStart + window.length) {
      [window, windowStart] = [await readBytes(file, at, at + Math.max(length, WINDOW)), at];
    }
    return window.subarray(at - windowStart, at - windowStart + length);
  };
  const seen = new Set<string>();
  for (let count = 0; ; count++) {
    const head = await read(header.dataStart, 8);
    const [length, name] = [viewOf(head).getUint32(0), latin1(head.subarray(4))];
    if (name === 'IDAT') break;
    if (name === 'IEND') throw corrupt('PNG', 'it has no picture data');
    if (count > MOST_CHUNKS)
      throw new OffcutError('limit-exceeded', `This PNG's header has over ${MOST_CHUNKS} chunks.`);
    if (/PLTE|tRNS|acTL|iCCP|cICP|eXIf|[tz]..t/.test(name) && length <= MOST_METADATA) {
      await readChunk(header, type, name, await read(header.dataStart + 8, length), seen, job);
    }
    header.dataStart += 12 + length;
  }
  if (type === INDEXED && !header.palette) throw corrupt('PNG', 'its palette is missing');

  const tailStart = Math.max(header.dataStart, file.size - WINDOW);
  const tail = file.size <= start.length ? start.subarray(tailStart) : await readBytes(file, tailStart);
  for (const { 0: found, index } of latin1(tail).matchAll(/eXIf(II\*\0|MM\0\*|Exif)|(tEXt|zTXt)Raw profile type /g)) {
    const length = index < 4 ? 0 : viewOf(tail).getUint32(index - 4);
    await readChunk(header, type, found.slice(0, 4), tail.subarray(index + 4, index + 4 + length), seen, job);
  }
  return header;
}

/** `seen` keeps a file from making us inflate the same kind of chunk over and over. */
async function readChunk(
  header: PngHeader,
  type: number,
  name: string,
  body: Uint8Array,
  seen: Set<string>,
  job: Job,
): Promise<void> {
  const keyword = latin1(body.subarray(0, 80));
  const afterKeyword = body.subarray(keyword.indexOf('\0') + 1);
  const inflated = async (): Promise<Uint8Array> =>
    inflateAll(await kernelFor(job), afterKeyword.subarray(1), MOST_METADATA, job);
  if (seen.has(name) || (/^[tz]..t/.test(name) && !RAW_EXIF.test(keyword))) return;
  seen.add(name);
  if (name === 'acTL') header.animated = viewOf(body).getUint32(0) > 1;
  else if (name === 'eXIf') header.exif = withoutExifPrefix(body);
  else if (name === 'iCCP') header.icc ??= await inflated();
  else if (name === 'cICP') header.icc = profileOfCicp(body[0], body[1]) ?? header.icc;
  else if (name === 'PLTE') {
    const entry = (at: number): number => (at % 4 === 3 ? 255 : (body[(at >> 2) * 3 + (at % 4)] ?? 0));
    if (type === INDEXED) header.palette = new Uint8Array(1024).map((_, at) => entry(at));
  } else if (name === 'tRNS') {
    if (header.palette)
      for (const [index, alpha] of body.subarray(0, 256).entries()) header.palette[index * 4 + 3] = alpha;
    else if (type !== INDEXED && !header.alpha && body.length >= header.channels * 2) {
      header.key = new Uint16Array(3).map((_, index) => viewOf(body).getUint16((index % header.channels) * 2));
    }
    header.alpha = true;
  } else {
    const text = name === 'zTXt' ? await inflated() : afterKeyword;
    const digits = latin1(text)
      .replace(/^\s*\w+\s+\d+\s/, '')
      .match(/[\da-f]{2}/gi);
    if (digits) header.exif ??= withoutExifPrefix(Uint8Array.from(digits, (pair) => Number.parseInt(pair, 16)));
  }
}
