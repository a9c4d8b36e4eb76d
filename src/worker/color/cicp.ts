import { ascii, bigEndian, concat } from '../bytes.ts';

/** By the code of ITU-T H.273: a name, and the D50 XYZ of red, green and blue. */
const PRIMARIES: Record<number, [string, number[]]> = {
  1: ['BT.709', [0.43607, 0.22249, 0.01392, 0.38515, 0.71687, 0.09708, 0.14307, 0.06061, 0.7141]],
  9: ['BT.2020', [0.67348, 0.27904, -0.00193, 0.16566, 0.67534, 0.02998, 0.12505, 0.04562, 0.79684]],
  12: ['Display P3', [0.51512, 0.2412, -0.00105, 0.29198, 0.69225, 0.04189, 0.1571, 0.06657, 0.78407]],
};
const D50 = [0.9642, 1, 0.8249];
/** The luminance that HDR gives to white paper (ITU-R BT.2408). */
const REFERENCE_NITS = 203;

/** Leaves shadows and mid-tones alone, and eases all that is brighter under 1. */
export const rollOff = (light: number): number => (light < 0.5 ? light : 1 - 0.25 / light);

const srgb = (x: number): number => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);

/** Linear light by transfer code. Browsers show the video curves as sRGB, so those are not listed. */
const TRANSFERS: Record<number, [string, (x: number) => number]> = {
  4: [' gamma 2.2', (x) => x ** 2.2],
  8: [' linear', (x) => x],
  16: [
    ' PQ',
    (x) => {
      const power = x ** (1 / 78.84375);
      const light = (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125);
      return (light * 10000) / REFERENCE_NITS;
    },
  ],
  18: [
    ' HLG',
    (x) => {
      const scene = x <= 0.5 ? (x * x) / 3 : (Math.exp((x - 0.55991073) / 0.17883277) + 0.28466892) / 12;
      return (scene ** 1.2 * 1000) / REFERENCE_NITS;
    },
  ],
};

/** Linear light, with 1 for white paper, if a transfer code is one of HDR's. */
export function hdrCurve(transfer: number): ((x: number) => number) | undefined {
  return transfer >= 16 ? TRANSFERS[transfer]?.[1] : undefined;
}

/** An ICC profile for coded colour tags, so that one path converts or keeps both. Undefined where they mean sRGB. */
export function profileOfCicp(primaries = 1, transfer = 13): Uint8Array | undefined {
  if (primaries !== 9 && primaries !== 12 && !TRANSFERS[transfer]) return undefined;
  const [gamut, xyz] = (PRIMARIES[primaries] ?? PRIMARIES[1]) as [string, number[]];
  const [suffix, curve] = TRANSFERS[transfer] ?? ['', srgb];
  const fixed = (values: number[]): number[] =>
    values.flatMap((value) => bigEndian(Math.round(value * 65536) >>> 0, 4));
  const typed = (type: string, ...body: ArrayLike<number>[]): Uint8Array => {
    const tag = concat(ascii(type), [0, 0, 0, 0], ...body);
    return concat(tag, new Uint8Array(-tag.length & 3));
  };
  const name = ascii(`${gamut}${suffix}\0`);
  const fitted = hdrCurve(transfer) ? (x: number): number => rollOff(curve(x)) : curve;
  const levels = Array.from({ length: 256 }, (_, level) => bigEndian(Math.round(fitted(level / 255) * 65535), 2));
  const tags: [string, Uint8Array][] = [
    // The zeros are the empty Unicode and ScriptCode names of ICC.1:2001 6.5.17.
    ['desc', typed('desc', bigEndian(name.length, 4), name, new Uint8Array(78))],
    ['cicp', typed('cicp', [primaries, transfer, 0, 1])],
    ['wtpt', typed('XYZ ', fixed(D50))],
    ...[...'rgb'].flatMap((channel, index): [string, Uint8Array][] => [
      [`${channel}XYZ`, typed('XYZ ', fixed(xyz.slice(index * 3, index * 3 + 3)))],
      [`${channel}TRC`, typed('curv', bigEndian(256, 4), ...levels)],
    ]),
  ];
  const header = new Uint8Array(128);
  let at = header.length + 4 + tags.length * 12;
  const table = tags.map(([tag, { length }]) => {
    at += length;
    return concat(ascii(tag), bigEndian(at - length, 4), bigEndian(length, 4));
  });
  header.set(concat(bigEndian(at, 4), [0, 0, 0, 0, 2, 0x10, 0, 0], ascii('mntrRGB XYZ ')));
  header.set(ascii('acsp'), 36);
  header.set(fixed(D50), 68);
  return concat(header, bigEndian(tags.length, 4), ...table, ...tags.map(([, data]) => data));
}
