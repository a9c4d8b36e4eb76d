import type { Size } from '../../core/edit.ts';
import type { Orientation } from '../../core/result.ts';
import { type Bytes, bigEndian, concat, latin1, littleEndian, viewOf } from '../bytes.ts';

/** A field, with its value in the file's byte order, or the directory that it points to. */
interface Entry {
  tag: number;
  type: number;
  count: number;
  value: Uint8Array | Entry[];
}

const TAGS = {
  width: 0x100,
  height: 0x101,
  orientation: 0x112,
  exif: 0x8769,
  gps: 0x8825,
  colorSpace: 0xa001,
  pixelWidth: 0xa002,
  pixelHeight: 0xa003,
};
/**
 * What a crop makes false, or what can hold a preview, a position or offsets into the old file: strips, tiles and
 * sub-images, XMP, IPTC, Photoshop's resources, the ICC copy, subject areas, maker notes and interoperability.
 */
const DROPPED = new Set([
  0x111, 0x117, 0x144, 0x145, 0x14a, 0x201, 0x202, 0x2bc, 0x83bb, 0x8649, 0x8773, 0x9214, 0x927c, 0xa005, 0xa214,
  0xc634,
]);
/** Bytes in a value, by type. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const SHORT = 3;
const LONG = 4;
const ENTRY_BYTES = 12;
/** Far more than a camera writes in one directory. */
const MOST_ENTRIES = 256;
/** What one JPEG segment holds. */
const MOST_BYTES = 65527;

export function withoutExifPrefix(bytes: Uint8Array): Uint8Array {
  return latin1(bytes.subarray(0, 5)) === 'Exif\0' ? bytes.subarray(6) : bytes;
}

/** The sound fields of the directory that the four bytes of `pointer` lead to. */
function readDirectory(exif: Uint8Array, pointer: Uint8Array): Entry[] {
  const little = exif[0] === 0x49;
  const start = pointer.length < 4 ? Infinity : viewOf(pointer).getUint32(0, little);
  if (start + 2 > exif.length) return [];
  const view = viewOf(exif);
  const end = Math.min(exif.length, start + 2 + Math.min(view.getUint16(start, little), MOST_ENTRIES) * ENTRY_BYTES);
  const entries: Entry[] = [];
  for (let at = start + 2; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
    const [tag, type, count] = [
      view.getUint16(at, little),
      view.getUint16(at + 2, little),
      view.getUint32(at + 4, little),
    ];
    const length = (TYPE_BYTES[type] ?? 0) * count;
    const from = length <= 4 ? at + 8 : view.getUint32(at + 8, little);
    if (length > 0 && from + length <= exif.length)
      entries.push({ tag, type, count, value: exif.subarray(from, from + length) });
  }
  return entries;
}

/** The orientation in EXIF that starts at its TIFF header. Missing or damaged EXIF means upright. */
export function readOrientation(exif: Uint8Array): Orientation {
  const entry = readDirectory(exif, exif.subarray(4, 8)).find(({ tag }) => tag === TAGS.orientation);
  const value = (entry?.value as Uint8Array | undefined)?.at(exif[0] === 0x49 ? 0 : -1) ?? 1;
  return value >= 1 && value <= 8 ? (value as Orientation) : 1;
}

/**
 * EXIF for a result, written anew field by field, so that no byte of the thumbnail or of a dropped field comes along.
 * Undefined if it is unreadable or too long.
 */
export function rewriteExif(exif: Uint8Array, size: Size, keepGps: boolean, srgb: boolean): Bytes | undefined {
  const encode = exif[0] === 0x49 ? littleEndian : bigEndian;
  const replacements = new Map([
    [TAGS.orientation, [SHORT, 1]],
    [TAGS.width, [LONG, size.width]],
    [TAGS.height, [LONG, size.height]],
    [TAGS.pixelWidth, [LONG, size.width]],
    [TAGS.pixelHeight, [LONG, size.height]],
    [TAGS.colorSpace, [SHORT, srgb ? 1 : 0xffff]],
  ] as [number, [number, number]][]);
  let total = 0;
  const clean = (pointer: Uint8Array, top: boolean): Entry[] =>
    readDirectory(exif, pointer).flatMap((entry): Entry[] => {
      const { tag, value } = entry;
      if (DROPPED.has(tag) || total > MOST_BYTES) return [];
      if (tag === TAGS.exif || tag === TAGS.gps) {
        return top && (keepGps || tag === TAGS.exif)
          ? [{ tag, type: LONG, count: 1, value: clean(value as Uint8Array, false) }]
          : [];
      }
      total += ENTRY_BYTES + value.length;
      const [type, number] = replacements.get(tag) ?? [];
      return [
        type && number
          ? { tag, type, count: 1, value: Uint8Array.from(encode(number, TYPE_BYTES[type] as number)) }
          : entry,
      ];
    });
  const write = (entries: Entry[], start: number): Bytes => {
    const values: Uint8Array[] = [];
    let next = start + 2 + entries.length * ENTRY_BYTES + 4;
    const fields = entries.map(({ tag, type, count, value }) => {
      const head = concat(encode(tag, 2), encode(type, 2), encode(count, 4));
      const bytes = Array.isArray(value) ? write(value, next) : value;
      if (bytes.length <= 4) return concat(head, bytes, new Uint8Array(4 - bytes.length));
      const field = concat(head, encode(next, 4));
      values.push(bytes, new Uint8Array(bytes.length % 2));
      next += bytes.length + (bytes.length % 2);
      return field;
    });
    return concat(encode(entries.length, 2), ...fields, [0, 0, 0, 0], ...values);
  };
  const entries = clean(exif.subarray(4, 8), true);
  if (entries.length === 0 || total > MOST_BYTES) return undefined;
  const bytes = concat(exif.subarray(0, 2), encode(42, 2), encode(8, 4), write(entries, 8));
  return bytes.length <= MOST_BYTES ? bytes : undefined;
}
