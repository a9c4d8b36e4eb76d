import { ascii, bigEndian, concat } from '../../runtime/bytes.ts';
import { apply, diagonal, invert, type Matrix, multiply, transpose } from './algebra.ts';

/** From a level to linear light, both 0 to 1. */
export type Curve = (level: number) => number;

/** The CIE x and y of red, green, blue and white, in turn. */
export type Chromaticities = [number, number, number, number, number, number, number, number];

const D50 = [0.9642, 1, 0.8249];
/** From XYZ to the cone responses in which white is adapted (ICC.1 annex E.3). */
const BRADFORD = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];
/** Every 8-bit level falls on a point. */
const CURVE_POINTS = 4 * 255 + 1;

/** From linear RGB to D50 XYZ. */
export function toXyz(chromaticities: Chromaticities): Matrix {
  const xyz = (index: number): number[] => {
    const [x, y] = chromaticities.slice(index * 2) as [number, number];
    return [x, y, 1 - x - y];
  };
  const primaries = transpose([0, 1, 2].map(xyz));
  const white = xyz(3).map((value) => value / chromaticities[7]);
  const cones = apply(BRADFORD, white);
  const gains = apply(BRADFORD, D50).map((cone, index) => cone / (cones[index] as number));
  return [invert(BRADFORD), diagonal(gains), BRADFORD, primaries, diagonal(apply(invert(primaries), white))].reduce(
    multiply,
  );
}

const fixed = (values: number[]): number[] => values.flatMap((value) => bigEndian(Math.round(value * 65536) >>> 0, 4));

function typed(type: string, ...body: ArrayLike<number>[]): Uint8Array {
  const tag = concat(ascii(type), [0, 0, 0, 0], ...body);
  return concat(tag, new Uint8Array(-tag.length & 3));
}

/**
 * A matrix ICC profile, so that one path converts or keeps colours however a file names them. A number for `curve` is a
 * gamma. `codes` are H.273's for the primaries and transfer, if it has any.
 */
export function buildProfile(
  name: string,
  chromaticities: Chromaticities,
  curve: Curve | number,
  codes?: [number, number],
): Uint8Array {
  const light = typeof curve === 'number' ? (level: number): number => level ** curve : curve;
  // A gamma is stored in 256ths, and any other as a table.
  const points =
    typeof curve === 'number' && Number.isInteger(curve * 256) && curve < 256
      ? [curve * 256]
      : Array.from({ length: CURVE_POINTS }, (_, at) =>
          Math.round(Math.min(light(at / (CURVE_POINTS - 1)), 1) * 65535),
        );
  const text = ascii(`${name}\0`);
  const primaries = transpose(toXyz(chromaticities));
  // Tags that are the same share their bytes.
  const tags: [string[], Uint8Array][] = [
    // The zeros are the empty Unicode and ScriptCode names of ICC.1:2001 6.5.17.
    [['desc'], typed('desc', bigEndian(text.length, 4), text, new Uint8Array(78))],
    [['wtpt'], typed('XYZ ', fixed(D50))],
    ...primaries.map((xyz, index): [string[], Uint8Array] => [[`${'rgb'[index]}XYZ`], typed('XYZ ', fixed(xyz))]),
    [
      ['rTRC', 'gTRC', 'bTRC'],
      typed(
        'curv',
        bigEndian(points.length, 4),
        points.flatMap((point) => bigEndian(point, 2)),
      ),
    ],
  ];
  if (codes) tags.push([['cicp'], typed('cicp', [...codes, 0, 1])]);
  const count = tags.flatMap(([names]) => names).length;
  const header = new Uint8Array(128);
  let at = header.length + 4 + count * 12;
  const table = tags.flatMap(([names, { length }]) => {
    at += length;
    return names.map((tag) => concat(ascii(tag), bigEndian(at - length, 4), bigEndian(length, 4)));
  });
  header.set(concat(bigEndian(at, 4), [0, 0, 0, 0, 2, 0x10, 0, 0], ascii('mntrRGB XYZ ')));
  header.set(ascii('acsp'), 36);
  header.set(fixed(D50), 68);
  return concat(header, bigEndian(count, 4), ...table, ...tags.map(([, data]) => data));
}
