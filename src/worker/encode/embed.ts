import type { Size } from '../../core/edit.ts';
import type { OutputFormat } from '../../core/output.ts';
import { APP0, APP1, APP2, ICC_SIGNATURE, XMP_SIGNATURE } from '../containers/jpeg/application.ts';
import { writeExif } from '../containers/metadata/exif.ts';
import { Tiff } from '../containers/metadata/tiff.ts';
import { extendedWebp, WEBP_FLAGS, webpChunk } from '../decode/webp.ts';
import { ascii, type Bytes, bigEndian, concat, latin1, littleEndian, viewOf } from '../runtime/bytes.ts';
import { intoAvif } from './avif/attach.ts';
import type { Encoded } from './index.ts';
import { jfifSegment, segment } from './jpeg/writer.ts';
import type { Kept } from './kept.ts';

export interface Metadata extends Omit<Kept, 'exif'> {
  icc?: Uint8Array;
  exif?: Uint8Array;
}

/** Of a profile, in one JPEG segment; and in one stored deflate block. */
const ICC_PIECE = 65519;
const INCHES_A_METRE = 1 / 0.0254;

/** Attaches what is kept, and the profile that the pixels are in. */
export function embed(encoded: Encoded, format: OutputFormat, kept: Kept, icc?: Uint8Array): Encoded {
  const { xmp, dpi } = kept;
  const [first, ...rest] = encoded.parts as [Bytes];
  // WebP and AVIF have no field for density, and a JFIF segment would make an RGB JPEG read as YCbCr.
  const holdsDpi = format === 'png' || (format === 'jpeg' && first[3] === APP0);
  const content = kept.exif ?? (dpi && !holdsDpi ? { tiff: new Tiff() } : undefined);
  const exif = content && writeExif({ ...content, dpi }, encoded, !icc);
  if (!icc && !exif && !xmp && !dpi) return encoded;
  const into = { jpeg: intoJpeg, png: intoPng, webp: intoWebp, avif: intoAvif }[format];
  return { ...encoded, parts: [into(first, { icc, exif, xmp, dpi }, encoded), ...rest] };
}

function piecesOf(bytes: Uint8Array = new Uint8Array()): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / ICC_PIECE) }, (_, index) =>
    bytes.subarray(index * ICC_PIECE, (index + 1) * ICC_PIECE),
  );
}

function intoJpeg(file: Bytes, { icc, exif, xmp, dpi }: Metadata): Bytes {
  // JFIF's segment must stay first.
  const at = file[3] === APP0 ? 4 + viewOf(file).getUint16(4) : 2;
  return concat(
    file.subarray(0, 2),
    at > 2 ? jfifSegment(dpi) : [],
    exif ? segment(APP1, ascii('Exif\0\0'), exif) : [],
    xmp ? segment(APP1, ascii(XMP_SIGNATURE), xmp) : [],
    ...piecesOf(icc).map((piece, index, all) => segment(APP2, ascii(ICC_SIGNATURE), [index + 1, all.length], piece)),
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

function intoPng(file: Bytes, { icc, exif, xmp, dpi }: Metadata): Bytes {
  const perMetre = (value: number): number[] => bigEndian(Math.round(value * INCHES_A_METRE), 4);
  const afterHeader = 33;
  return concat(
    file.subarray(0, afterHeader),
    icc ? pngChunk('iCCP', ascii('icc\0\0'), storedZlib(icc)) : [],
    dpi ? pngChunk('pHYs', perMetre(dpi.x), perMetre(dpi.y), [1]) : [],
    exif ? pngChunk('eXIf', exif) : [],
    // Not compressed, in no language, and with no translated keyword.
    xmp ? pngChunk('iTXt', ascii('XML:com.adobe.xmp\0'), [0, 0, 0, 0], xmp) : [],
    file.subarray(afterHeader),
  );
}

function intoWebp(file: Bytes, { icc, exif, xmp }: Metadata, size: Size): Bytes {
  const extended = latin1(file.subarray(12, 16)) === 'VP8X';
  const flags =
    (extended ? (file[20] as number) : 0) |
    (icc ? WEBP_FLAGS.icc : 0) |
    (exif ? WEBP_FLAGS.exif : 0) |
    (xmp ? WEBP_FLAGS.xmp : 0);
  const picture = file.subarray(extended ? 30 : 12);
  return extendedWebp(
    flags,
    size,
    icc ? webpChunk('ICCP', icc) : [],
    picture,
    exif ? webpChunk('EXIF', exif) : [],
    xmp ? webpChunk('XMP ', xmp) : [],
  );
}
