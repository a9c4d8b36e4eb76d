import type { Rect, Size } from '../../../core/edit.ts';
import { OffcutError } from '../../../core/errors.ts';
import { compose, toStoredRect, turnSize } from '../../../core/orientation.ts';
import type { Orientation } from '../../../core/result.ts';
import { bigEndian, concat, latin1, viewOf } from '../../bytes.ts';
import { profileOfCicp } from '../../color/cicp.ts';
import { type InputFile, readBytes } from '../../file.ts';
import { corrupt, truncated } from '../faults.ts';
import { type Box, bodyOf, boxesOf, boxHeader, type Item, type Meta, makeBox, readMeta } from './boxes.ts';

/** The size is that of the coded picture. */
export interface HeifHeader extends Size {
  format: 'heic' | 'avif';
  /** The part of the coded picture that is shown. */
  aperture: Rect;
  orientation: Orientation;
  alpha: boolean;
  animated: boolean;
  complete: boolean;
  icc?: Uint8Array;
  exif?: Uint8Array;
  /** A grid's tiles, row by row. */
  grid?: { ids: number[]; columns: number; tile: Size };
  /** The largest picture that the file declares, tiles and alpha included. */
  largest: Size;
  /** Reads the file without its turn, mirror and crop, which decoders apply in different ways or not at all. */
  readPlain(): Promise<Uint8Array<ArrayBuffer>>;
}

const MOST_META_BYTES = 1 << 23;
const MOST_BOXES = 64;
/** By `irot`'s count of quarter turns anticlockwise. */
const TURNS: Orientation[] = [1, 8, 3, 6];
const ALPHA_TYPES = /auxiliary:alpha|auxid:1\b/;

export async function readHeifHeader(file: InputFile, start: Uint8Array): Promise<HeifHeader> {
  const brands = latin1(start.subarray(8, viewOf(start).getUint32(0)));
  const format = /avi[fs]/.test(brands) ? 'avif' : 'heic';
  const name = format.toUpperCase();
  const read = async (from: number, length: number): Promise<Uint8Array<ArrayBuffer>> =>
    from + length <= start.length ? start.slice(from, from + length) : readBytes(file, from, from + length);
  let [at, type, length, headerBytes] = [0, '', 0, 0];
  for (let count = 0; type !== 'meta'; count++) {
    at += length;
    if (at === file.size || count > MOST_BOXES) {
      throw new OffcutError('unsupported-format', `This ${name} file holds no still picture. Choose another photo.`);
    }
    if (at + 16 > file.size) throw truncated(name);
    [type, length, headerBytes] = boxHeader(await read(at, 16), file.size - at);
  }
  if (length > MOST_META_BYTES) throw corrupt(name, 'its header is too long');
  if (at + length > file.size) throw truncated(name);
  const box = await read(at, length);
  const meta = readMeta(box.subarray(headerBytes));
  const { primary } = meta;
  const items = [...meta.items.values()];
  const content = async ({ inline, extents }: Item): Promise<Uint8Array> => {
    const pieces: Uint8Array[] = [];
    for (const [from, bytes] of extents.slice(0, MOST_BOXES)) {
      const wanted = Math.min(bytes, MOST_META_BYTES / MOST_BOXES);
      pieces.push(inline ? bodyOf(meta.boxes, 'idat').subarray(from, from + wanted) : await read(from, wanted));
    }
    return concat(...pieces);
  };
  const pointsHere = (item: Item, kind: string): boolean => item.references.get(kind)?.includes(primary.id) ?? false;
  const alphaItem = items.find(
    (item) =>
      pointsHere(item, 'auxl') &&
      item.properties.some(({ type, body }) => type === 'auxC' && ALPHA_TYPES.test(latin1(body))),
  );
  const tiles = (primary.references.get('dimg') ?? []).flatMap((id) => meta.items.get(id) ?? []);
  const [firstTile] = tiles;
  const exifItem = items.find((item) => item.type === 'Exif' && pointsHere(item, 'cdsc'));
  const exif = exifItem && (await content(exifItem));
  const size = sizeOf(primary);
  const pictures = [primary, ...tiles, ...(alphaItem ? [alphaItem] : [])];
  const header = {
    ...size,
    ...readTransforms(primary, size, name),
    format,
    alpha: alphaItem !== undefined,
    animated: /avis|msf1/.test(brands),
    complete: pictures.every(
      ({ inline, extents }) => inline || extents.every(([from, bytes]) => from + bytes <= file.size),
    ),
    icc: readProfile(primary) ?? (firstTile && readProfile(firstTile)),
    // The item starts with the offset of the TIFF header.
    exif: exif && exif.length > 4 ? exif.subarray(4 + viewOf(exif).getUint32(0)) : undefined,
    grid:
      primary.type === 'grid' && firstTile
        ? { ids: tiles.map(({ id }) => id), columns: ((await content(primary))[3] ?? 0) + 1, tile: sizeOf(firstTile) }
        : undefined,
    largest: [primary, firstTile ?? primary]
      .map(sizeOf)
      .reduce((a, b) => (a.width * a.height > b.width * b.height ? a : b)),
  } as const;
  dropTransforms(meta);
  mergeAssociations(meta);
  const readPlain = async (): Promise<Uint8Array<ArrayBuffer>> => {
    const bytes = await readBytes(file);
    bytes.set(box, at);
    return bytes;
  };
  return { ...header, readPlain };
}

function sizeOf({ properties }: Item): Size {
  const view = viewOf(bodyOf(properties, 'ispe'));
  return { width: view.getUint32(4), height: view.getUint32(8) };
}

function readProfile({ properties }: Item): Uint8Array | undefined {
  const colors = properties.filter(({ type }) => type === 'colr').map(({ body }) => body);
  const icc = colors.find((body) => /prof|rICC/.test(latin1(body.subarray(0, 4))));
  const [codes] = colors;
  return icc?.slice(4) ?? (codes && profileOfCicp(codes[5], codes[7]));
}

/** Each transform applies to the result of those before it. */
function readTransforms({ properties }: Item, size: Size, name: string): Pick<HeifHeader, 'aperture' | 'orientation'> {
  let aperture: Rect = { x: 0, y: 0, ...size };
  let orientation: Orientation = 1;
  for (const { type, body } of properties) {
    if (type === 'irot') orientation = compose(orientation, TURNS[(body[0] ?? 0) & 3] as Orientation);
    if (type === 'imir') orientation = compose(orientation, (body[0] ?? 0) & 1 ? 2 : 4);
    if (type !== 'clap') continue;
    const ratio = (index: number): number => viewOf(body).getInt32(index * 8) / viewOf(body).getUint32(index * 8 + 4);
    const whole = turnSize(aperture, orientation);
    const span = (index: number, limit: number): [number, number] => {
      const length = Math.round(ratio(index));
      const from = Math.floor(ratio(index + 2) + (limit - length) / 2);
      if (!(length >= 1 && length <= limit && Number.isFinite(from))) throw corrupt(name, 'its crop box is invalid');
      return [Math.max(0, Math.min(from, limit - length)), length];
    };
    const [[x, width], [y, height]] = [span(0, whole.width), span(1, whole.height)];
    const inner = toStoredRect({ x, y, width, height }, whole, orientation);
    aperture = { ...inner, x: aperture.x + inner.x, y: aperture.y + inner.y };
  }
  return { aperture, orientation };
}

/** Changes the bytes that `meta` was read from. Property 0 is none. EXIF goes too, lest its orientation be used. */
function dropTransforms({ items }: Meta): void {
  for (const { type, typeField, properties } of items.values()) {
    if (type === 'Exif') typeField?.fill(0x20, 3);
    for (const property of properties) if (/irot|imir|clap/.test(property.type)) property.link.fill(0);
  }
}

/** Early encoders wrote an `ipma` box for each item, which libavif refuses. The bytes saved become a `free` box. */
function mergeAssociations({ boxes }: Meta): void {
  const group = boxes.find(({ type }) => type === 'iprp') as Box;
  const children = boxesOf(group.body);
  const maps = children.filter(({ type }) => type === 'ipma').map(({ body }) => body);
  if (maps.length < 2 || new Set(maps.map((map) => map.subarray(0, 4).join())).size > 1) return;
  const count = maps.reduce((sum, map) => sum + viewOf(map).getUint32(4), 0);
  const merged = makeBox(
    'ipma',
    maps[0]?.subarray(0, 4) ?? [],
    bigEndian(count, 4),
    ...maps.map((map) => map.subarray(8)),
  );
  const shorter = makeBox('iprp', ...children.filter(({ type }) => type !== 'ipma').map(({ whole }) => whole), merged);
  group.whole.set(concat(shorter, makeBox('free', new Uint8Array(group.whole.length - shorter.length - 8))));
}
