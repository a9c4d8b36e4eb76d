import { type MatrixProfile, readMatrixProfile } from '../color/icc.ts';
import type { Image, Raster } from '../image.ts';
import type { Job } from '../job.ts';

/** From D50 XYZ to linear sRGB, by row. */
const XYZ_TO_SRGB = [
  [3.1338561, -1.6168667, -0.4906146],
  [-0.9787684, 1.9161415, 0.033454],
  [0.0719453, -0.2289914, 1.4052427],
];
const LINEAR_STEPS = 8191;
let srgbLevels: Uint8ClampedArray | undefined;

type Convert = (pixels: Uint8ClampedArray) => void;
type Nine = [number, number, number, number, number, number, number, number, number];

/** Converts a frame to sRGB. A frame that is sRGB already is returned as it is. */
export function toSrgb(frame: Raster, image: Image, job: Job): Raster {
  const profile = image.icc && image.model === 'rgb' ? readMatrixProfile(image.icc) : undefined;
  if (image.icc && !profile) {
    job.warn('profile-ignored', `The colour profile "${image.info.profile}" was not applied, so colours may differ.`);
  }
  const convert = image.model === 'cmyk' ? inkToLight : profile && matrixConverter(profile);
  if (!convert) return frame;
  const { width, height } = frame;
  return {
    width,
    height,
    read(top, rows, into) {
      const previous = job.enter('transform');
      frame.read(top, rows, into);
      convert(into.subarray(0, width * rows * 4));
      job.enter(previous);
    },
  };
}

function inkToLight(pixels: Uint8ClampedArray): void {
  for (let at = 0; at < pixels.length; at += 4) {
    const light = 1 - (pixels[at + 3] as number) / 255;
    for (let channel = at; channel < at + 3; channel++) pixels[channel] = (255 - (pixels[channel] as number)) * light;
    pixels[at + 3] = 255;
  }
}

function encodeSrgb(linear: number): number {
  return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055);
}

function matrixConverter({ curves, primaries }: MatrixProfile): Convert | undefined {
  const matrix = XYZ_TO_SRGB.flatMap((row) =>
    primaries.map((xyz) => row.reduce((sum, weight, axis) => sum + weight * (xyz[axis] as number), 0)),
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
      pixels[at] = level(rr * r + rg * g + rb * b);
      pixels[at + 1] = level(gr * r + gg * g + gb * b);
      pixels[at + 2] = level(br * r + bg * g + bb * b);
    }
  };
}
