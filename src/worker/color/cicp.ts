import { buildProfile, type Chromaticities } from './build.ts';

const D65 = [0.3127, 0.329] as const;
export const SRGB_CHROMATICITIES: Chromaticities = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, ...D65];

/** By the code of ITU-T H.273, table 2. */
const PRIMARIES: Record<number, [string, Chromaticities]> = {
  1: ['BT.709', SRGB_CHROMATICITIES],
  9: ['BT.2020', [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, ...D65]],
  12: ['Display P3', [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, ...D65]],
};
/** The luminance that HDR gives to white paper (ITU-R BT.2408). */
const REFERENCE_NITS = 203;

/** Leaves shadows and mid-tones alone, and eases all that is brighter under 1. */
export const rollOff = (light: number): number => (light < 0.5 ? light : 1 - 0.25 / light);

export const srgbCurve = (x: number): number => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);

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
  const [gamut, chromaticities] = (PRIMARIES[primaries] ?? PRIMARIES[1]) as [string, Chromaticities];
  const [suffix, curve] = TRANSFERS[transfer] ?? ['', srgbCurve];
  const fitted = hdrCurve(transfer) ? (x: number): number => rollOff(curve(x)) : curve;
  return buildProfile(`${gamut}${suffix}`, chromaticities, fitted, [primaries, transfer]);
}
