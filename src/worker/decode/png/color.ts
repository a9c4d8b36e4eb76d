import { buildProfile, type Chromaticities, toXyz } from '../../containers/icc/build.ts';
import { PRIMARIES, profileOfCicp, SRGB_CHROMATICITIES } from '../../containers/icc/cicp.ts';
import { modelOf } from '../../containers/icc/profile.ts';
import { viewOf } from '../../runtime/bytes.ts';
import type { Job } from '../../runtime/job.ts';
import { afterKeyword } from './chunks.ts';
import { inflateAll } from './inflate.ts';

/** The contents of the header's chunk of a name, if it has at least so many bytes. */
type Use = (name: string, least?: number) => Promise<Uint8Array | undefined>;

/** The transfer codes of ITU-T H.273 that Chromium heeds in a PNG. It shows the video curves as BT.1886 does. */
const VIDEO_TRANSFERS = [1, 6, 11, 14, 15];
const TRANSFERS = [...VIDEO_TRANSFERS, 4, 5, 7, 8, 13, 16, 17, 18];
const VIDEO_GAMMA = 2.4;
/** Of gAMA's and cHRM's numbers. */
const UNIT = 100_000;
/** Browsers take a lone gAMA that is this near 2.2 for sRGB. */
const GAMMA_SLACK = 0.05;

/** The profile of the colour chunk that ranks highest: cICP, iCCP, sRGB, then gAMA with cHRM (PNG 4.3). */
export async function readProfile(use: Use, job: Job): Promise<Uint8Array | undefined> {
  const [primaries = 0, transfer = 0, matrix, fullRange] = (await use('cICP', 4)) ?? [];
  const [gamut, chromaticities] = PRIMARIES[primaries] ?? [];
  if (chromaticities && TRANSFERS.includes(transfer) && matrix === 0 && fullRange === 1) {
    if (!VIDEO_TRANSFERS.includes(transfer)) return profileOfCicp(primaries, transfer);
    return buildProfile(`${gamut} gamma ${VIDEO_GAMMA}`, chromaticities, VIDEO_GAMMA);
  }
  const packed = await use('iCCP');
  const icc = packed && (await inflateAll(afterKeyword(packed).subarray(1), job));
  if (icc && modelOf(icc)) return icc;
  if (await use('sRGB', 1)) return undefined;
  const gamma = await use('gAMA', 4);
  // A profile that is none is passed on, to be warned of.
  return (gamma && profileOfGamma(UNIT / viewOf(gamma).getUint32(0), await use('cHRM', 32))) ?? icc;
}

function profileOfGamma(gamma: number, points?: Uint8Array): Uint8Array | undefined {
  if (gamma === Infinity || (!points && Math.abs(2.2 / gamma - 1) < GAMMA_SLACK)) return undefined;
  // White comes first in the chunk.
  const chromaticities = points
    ? ([8, 12, 16, 20, 24, 28, 0, 4].map((at) => viewOf(points).getUint32(at) / UNIT) as Chromaticities)
    : SRGB_CHROMATICITIES;
  if (chromaticities.some((value) => value > 1) || !toXyz(chromaticities).flat().every(Number.isFinite))
    return undefined;
  return buildProfile(`Gamma ${Number(gamma.toFixed(2))}`, chromaticities, gamma);
}
