import { ascii, type Bytes, bigEndian, concat } from '../bytes.ts';
import { type Box, bodyOf, boxesOf, makeBox, readMeta } from '../formats/heif/boxes.ts';
import type { Metadata } from './embed.ts';

const PLAIN = [0, 0, 0, 0];
const short = (value: number): number[] => bigEndian(value, 2);

/** Rebuilds the `meta` box of a file that libavif wrote, which is `ftyp`, `meta` and `mdat`, with short item ids. */
export function intoAvif(file: Bytes, { icc, exif }: Metadata): Bytes {
  const [brands, old, data] = boxesOf(file) as [Box, Box, Box];
  const { boxes, items, primary } = readMeta(old.body);
  const exifId = Math.max(...items.keys()) + 1;
  // EXIF starts with the offset of its TIFF header.
  const added = exif ? concat(PLAIN, exif) : new Uint8Array();
  const places = [...items.values()].map(({ id, extents }) => ({ id, extents }));
  if (exif) places.push({ id: exifId, extents: [[file.length, added.length]] });

  const properties = bodyOf(boxesOf(bodyOf(boxes, 'iprp')), 'ipco');
  const links = [...items.values()].map((item) => {
    const own = item.properties.map(({ link }) => link[0] as number);
    if (icc && item === primary) own.push(boxesOf(properties).length + 1);
    // With a profile, the coded primaries and transfer must say "unspecified".
    const codes = icc && item.properties.find(({ type }) => type === 'colr');
    if (codes) codes.body.set([0, 2, 0, 2], 4);
    return [...short(item.id), own.length, ...own];
  });
  const references = concat(
    boxes.find(({ type }) => type === 'iref')?.body.subarray(4) ?? [],
    exif ? makeBox('cdsc', short(exifId), short(1), short(primary.id)) : [],
  );
  const meta = (shift: number): Bytes =>
    makeBox(
      'meta',
      PLAIN,
      ...boxes.filter(({ type }) => type === 'hdlr' || type === 'pitm').map(({ whole }) => whole),
      makeBox(
        'iloc',
        [...PLAIN, 0x44, 0, ...short(places.length)],
        ...places.map(({ id, extents }) => [
          ...[id, 0, extents.length].flatMap(short),
          ...extents.flatMap(([from, length]) => [...bigEndian(from + shift, 4), ...bigEndian(length, 4)]),
        ]),
      ),
      makeBox(
        'iinf',
        PLAIN,
        short(places.length),
        bodyOf(boxes, 'iinf').subarray(6),
        exif ? makeBox('infe', [2, 0, 0, 0], short(exifId), short(0), ascii('Exif\0')) : [],
      ),
      references.length > 0 ? makeBox('iref', PLAIN, references) : [],
      makeBox(
        'iprp',
        makeBox('ipco', properties, icc ? makeBox('colr', ascii('prof'), icc) : []),
        makeBox('ipma', PLAIN, bigEndian(links.length, 4), ...links),
      ),
    );
  return concat(brands.whole, meta(meta(0).length - old.whole.length), makeBox('mdat', data.body, added));
}
