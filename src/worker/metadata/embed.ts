import type { Size } from '../../core/edit.ts';
import type { Output, OutputFormat } from '../../core/output.ts';
import { ascii, type Bytes, bigEndian, concat, latin1, littleEndian, viewOf } from '../bytes.ts';
import type { Encoded } from '../encode/index.ts';
import { segment } from '../formats/jpeg/writer.ts';
import { extendedWebp, WEBP_FLAGS, webpChunk } from '../formats/webp.ts';
import type { Job } from '../job.ts';
import { intoAvif } from './avif.ts';
import { rewriteExif } from './exif.ts';

export interface Metadata {
  icc?: Uint8Array;
  exif?: Uint8Array;
}

/** Of a profile, in one JPEG segment; and in one stored deflate block. */
const ICC_PIECE = 65519;

/** Attaches the profile, and the source's EXIF if it is asked for. */
export function embed(encoded: Encoded, format: OutputFormat, source: Metadata & Output, job: Job): Encoded {
  const { icc, metadata, keepGps = false } = source;
  const wanted = metadata === 'keep' ? source.exif : undefined;
  const exif = wanted && rewriteExif(wanted, encoded, keepGps, !icc);
  if (wanted && !exif) job.warn('metadata-dropped', "This photo's EXIF is damaged or too long, and was left out.");
  if (!icc && !exif) return encoded;
  const [first, ...rest] = encoded.parts as [Bytes];
  const into = { jpeg: intoJpeg, png: intoPng, webp: intoWebp, avif: intoAvif }[format];
  return { ...encoded, parts: [into(first, { icc, exif }, encoded), ...rest] };
}

function piecesOf(bytes: Uint8Array = new Uint8Array()): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / ICC_PIECE) }, (_, index) =>
    bytes.subarray(index * ICC_PIECE, (index + 1) * ICC_PIECE),
  );
}

function intoJpeg(file: Bytes, { icc, exif }: Metadata): Bytes {
  // JFIF's segment must stay first.
  const at = file[3] === 0xe0 ? 4 + viewOf(file).getUint16(4) : 2;
  return concat(
    file.subarray(0, at),
    exif ? segment(0xe1, ascii('Exif\0\0'), exif) : [],
    ...piecesOf(icc).map((piece, index, all) => segment(0xe2, ascii('ICC_PROFILE\0'), [index + 1, all.length], piece)),
    file.subarray(at),
  );
}

export function pngChunk(name: string, ...body: ArrayLike<number>[]): Bytes {
  const content = concat(ascii(name), ...body);
  let crc = -1;
  for (const byte of content) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return concat(bigEndian(content.length - 4, 4), content, bigEndian(~crc >>> 0, 4));
}

/** Zlib without compression, since each engine's CompressionStream gives other bytes. */
function storedZlib(bytes: Uint8Array): Bytes {
  let [low, high] = [1, 0];
  for (const byte of bytes) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  const blocks = piecesOf(bytes).map((piece, index, all) =>
    concat(
      [index === all.length - 1 ? 1 : 0],
      littleEndian(piece.length, 2),
      littleEndian(piece.length ^ 0xffff, 2),
      piece,
    ),
  );
  return concat([0x78, 0x01], ...blocks, bigEndian(high, 2), bigEndian(low, 2));
}

function intoPng(file: Bytes, { icc, exif }: Metadata): Bytes {
  const afterHeader = 33;
  return concat(
    file.subarray(0, afterHeader),
    icc ? pngChunk('iCCP', ascii('icc\0\0'), storedZlib(icc)) : [],
    exif ? pngChunk('eXIf', exif) : [],
    file.subarray(afterHeader),
  );
}

function intoWebp(file: Bytes, { icc, exif }: Metadata, size: Size): Bytes {
  const extended = latin1(file.subarray(12, 16)) === 'VP8X';
  const flags = (extended ? (file[20] as number) : 0) | (icc ? WEBP_FLAGS.icc : 0) | (exif ? WEBP_FLAGS.exif : 0);
  const picture = file.subarray(extended ? 30 : 12);
  return extendedWebp(flags, size, icc ? webpChunk('ICCP', icc) : [], picture, exif ? webpChunk('EXIF', exif) : []);
}
