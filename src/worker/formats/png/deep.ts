import { srgbCurve } from '../../color/cicp.ts';
import { modelOf, profileName, readMatrixProfile, usesTables } from '../../color/icc.ts';
import { isSrgb, matrixConverter } from '../../color/matrix.ts';
import { withCurve } from './color.ts';
import type { PngHeader } from './header.ts';

/** How 16-bit samples come down to 8 bits, where rounding them would lose levels that their curve spreads apart. */
export interface Narrowing {
  /** Turns the colours of RGBA into 8-bit levels, in place. */
  convert(samples: Uint16Array): void;
  /** The profile of those levels, if not sRGB. */
  icc?: Uint8Array;
}

const LEVELS = 1 << 16;
/** A curve is coarse if one of its 8-bit steps spans more than this many of sRGB's. */
const MOST_STEP = 2;

function isCoarse(curve: Float32Array): boolean {
  let level = 0;
  return curve.some((light, at) => {
    const before = level;
    while (level < 255 && srgbCurve((level + 0.5) / 255) < light) level++;
    return at > 0 && level - before > MOST_STEP;
  });
}

/** Undefined where plain rounding will do. With `keepColor` the primaries stay, and so do all of HDR's numbers. */
export function narrowingOf({ depth, model, icc }: PngHeader, keepColor = false): Narrowing | undefined {
  if (depth < 16 || !icc || usesTables(icc) || isSrgb(icc)) return undefined;
  const profile = [model, 'rgb'].includes(modelOf(icc) ?? '') ? readMatrixProfile(icc) : undefined;
  if (!profile || (profile.hdr ? keepColor : !profile.curves.some(isCoarse))) return undefined;
  const kept = keepColor ? profile.primaries : undefined;
  const curves = profile.exactCurves.map((curve) => new Float32Array(LEVELS).map((_, at) => curve(at / (LEVELS - 1))));
  // The converter looks each sample up in its curve, however long that is.
  const convert = matrixConverter({ ...profile, curves, ...(kept && { primaries: undefined }) });
  return {
    convert: convert as unknown as Narrowing['convert'],
    icc: kept && withCurve(`${profileName(icc)}, with sRGB's curve`, kept, srgbCurve),
  };
}
