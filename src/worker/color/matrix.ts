import type { Convert } from '../pixels.ts';
import { rollOff } from './cicp.ts';
import { type MatrixProfile, readMatrixProfile } from './icc.ts';

/** From D50 XYZ to linear sRGB, by row. */
const XYZ_TO_SRGB = [
  [3.1338561, -1.6168667, -0.4906146],
  [-0.9787684, 1.9161415, 0.033454],
  [0.0719453, -0.2289914, 1.4052427],
];
const LINEAR_STEPS = 8191;
let srgbLevels: Uint8ClampedArray | undefined;

type Nine = [number, number, number, number, number, number, number, number, number];

function encodeSrgb(linear: number): number {
  return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055);
}

export function isSrgb(icc: Uint8Array): boolean {
  const profile = readMatrixProfile(icc);
  return profile !== undefined && !matrixConverter(profile);
}

/** Undefined for a profile that is sRGB already. */
export function matrixConverter({ curves, primaries, hdr }: MatrixProfile): Convert | undefined {
  const matrix = XYZ_TO_SRGB.flatMap((row, channel) =>
    !primaries
      ? [0, 1, 2].map((other) => Number(other === channel))
      : primaries.map((xyz) => row.reduce((sum, weight, axis) => sum + weight * (xyz[axis] as number), 0)),
  );
  const samePrimaries = matrix.every((value, index) => Math.abs(value - (index % 4 === 0 ? 1 : 0)) < 0.005);
  const sameCurves = curves.every((curve) => curve.every((light, level) => Math.abs(encodeSrgb(light) - level) < 1));
  if (samePrimaries && sameCurves) return undefined;
  srgbLevels ??= new Uint8ClampedArray(LINEAR_STEPS + 1).map((_, step) => encodeSrgb(step / LINEAR_STEPS));
  const levels = srgbLevels;
  const level = (step: number): number => levels[Math.min(Math.max((step + 0.5) | 0, 0), LINEAR_STEPS)] as number;
  const [rr, rg, rb, gr, gg, gb, br, bg, bb] = matrix.map((value) => value * LINEAR_STEPS) as Nine;
  const [red, green, blue] = curves as [Float32Array, Float32Array, Float32Array];
  return (pixels) => {
    for (let at = 0; at < pixels.length; at += 4) {
      const r = red[pixels[at] as number] as number;
      const g = green[pixels[at + 1] as number] as number;
      const b = blue[pixels[at + 2] as number] as number;
      // One gain for all three channels keeps a bright colour's hue.
      const gain = hdr && r + g + b > 0 ? rollOff(Math.max(r, g, b)) / Math.max(r, g, b) : 1;
      pixels[at] = level((rr * r + rg * g + rb * b) * gain);
      pixels[at + 1] = level((gr * r + gg * g + gb * b) * gain);
      pixels[at + 2] = level((br * r + bg * g + bb * b) * gain);
    }
  };
}
