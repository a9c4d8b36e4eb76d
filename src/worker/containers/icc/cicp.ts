import { buildProfile, type Chromaticities, type Curve } from './build.ts';
import { hlg, pq, toneMap } from './hdr.ts';

const D65 = [0.3127, 0.329] as const;
const ILLUMINANT_C = [0.31, 0.316] as const;
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06] as const;
const SMPTE_C: Chromaticities = [0.63, 0.34, 0.31, 0.595, 0.155, 0.07, ...D65];
export const SRGB_CHROMATICITIES: Chromaticities = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, ...D65];
export const BT2020: Chromaticities = [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, ...D65];

/** By the code of ITU-T H.273, table 2. */
export const PRIMARIES: Record<number, [string, Chromaticities]> = {
  1: ['BT.709', SRGB_CHROMATICITIES],
  4: ['BT.470 M', [0.67, 0.33, 0.21, 0.71, 0.14, 0.08, ...ILLUMINANT_C]],
  5: ['BT.601 625', [0.64, 0.33, 0.29, 0.6, 0.15, 0.06, ...D65]],
  6: ['BT.601 525', SMPTE_C],
  7: ['SMPTE 240', SMPTE_C],
  8: ['Film', [0.681, 0.319, 0.243, 0.692, 0.145, 0.049, ...ILLUMINANT_C]],
  9: ['BT.2020', BT2020],
  10: ['XYZ', [1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3]],
  11: ['DCI P3', [...P3, 0.314, 0.351]],
  12: ['Display P3', [...P3, ...D65]],
  22: ['EBU 3213', [0.63, 0.34, 0.295, 0.605, 0.155, 0.077, ...D65]],
};

export const srgbCurve: Curve = (x) => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);

const logarithmic =
  (decades: number): Curve =>
  (x) =>
    x && 10 ** ((x - 1) * decades);

/** Linear light by the code of table 3. Browsers show the curves of video cameras as sRGB. */
export const TRANSFERS: Record<number, [string, Curve]> = {
  ...Object.fromEntries([1, 6, 11, 12, 13, 14, 15].map((code) => [code, ['', srgbCurve]])),
  4: [' gamma 2.2', (x) => x ** 2.2],
  5: [' gamma 2.8', (x) => x ** 2.8],
  7: [' SMPTE 240', (x) => (x < 0.0913 ? x / 4 : ((x + 0.1115) / 1.1115) ** (1 / 0.45))],
  8: [' linear', (x) => x],
  9: [' log 100', logarithmic(2)],
  10: [' log 316', logarithmic(2.5)],
  16: [' PQ', pq],
  17: [' ST 428', (x) => (x ** 2.6 * 52.37) / 48],
  18: [' HLG', hlg],
};

export const HDR: Record<number, 'pq' | 'hlg'> = { 16: 'pq', 18: 'hlg' };
const RESERVED_TRANSFERS = [0, 3];

/**
 * An ICC profile for coded colour tags, so that one path converts or keeps both. Undefined where they mean sRGB, as all
 * with a reserved transfer do in Chromium.
 */
export function profileOfCicp(primaries = 1, transfer = 13): Uint8Array | undefined {
  const codes: [number, number] = [PRIMARIES[primaries] ? primaries : 1, TRANSFERS[transfer] ? transfer : 13];
  const [gamut, chromaticities] = PRIMARIES[codes[0]] as [string, Chromaticities];
  const [suffix, curve] = TRANSFERS[codes[1]] as [string, Curve];
  if (RESERVED_TRANSFERS.includes(transfer) || (codes[0] === 1 && curve === srgbCurve)) return undefined;
  // A reader that knows no `cicp` tag gets HDR's greys as we show them.
  const shown = HDR[transfer] ? toneMap(HDR[transfer]) : undefined;
  const fitted: Curve = shown ? (x) => curve(x) * shown(curve(x), curve(x), curve(x)) : curve;
  return buildProfile(`${gamut}${suffix}`, chromaticities, fitted, codes);
}
