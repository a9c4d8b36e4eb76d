// HDR as Chromium fits it into SDR: the curves of ITU-R BT.2100, and SMPTE ST 2094-50's tone map by reference white.
import type { Curve } from './build.ts';

/** The luminance that HDR gives to white paper (ITU-R BT.2408). */
const REFERENCE_NITS = 203;
/** The brightest light that is told apart, over white paper's: HLG's nominal 1,000 nits. */
const PEAK = 1000 / REFERENCE_NITS;
/** What white paper becomes, which leaves room for highlights. */
const WHITE = 0.5;
/** How far the highlights' curve is drawn towards the straight line below it. */
const KAPPA = 0.65;

/** With 1 for white paper. */
export const pq: Curve = (x) => {
  const power = x ** (1 / 78.84375);
  const light = (Math.max(power - 0.8359375, 0) / (18.8515625 - 18.6875 * power)) ** (1 / 0.1593017578125);
  return (light * 10000) / REFERENCE_NITS;
};

/** The scene's light, with 1 for the peak. */
export const hlg: Curve = (x) => (x <= 0.5 ? (x * x) / 3 : (Math.exp((x - 0.55991073) / 0.17883277) + 0.28466892) / 12);

/** Straight up to white paper, and from there a quadratic Bézier curve to the peak. */
export function gainAt(light: number): number {
  if (light <= 1) return WHITE;
  if (light >= PEAK) return 1 / light;
  const pull = 1 - KAPPA + KAPPA / WHITE;
  const [bend, slope] = [1 - 2 * pull + PEAK, pull - 1];
  const t = (Math.sqrt(slope * slope + bend * (light - 1)) - slope) / bend;
  return (WHITE * (1 - t) * (1 - t + 2 * t * pull) + t * t) / light;
}

/** BT.2020's weights. */
export const LUMINANCE = [0.2627, 0.678, 0.0593] as const;

/** By a colour's luminance, the way from the file's light to the display's. HLG has a system gamma of 1.2. */
export const LIFTS: Record<'pq' | 'hlg', (luminance: number) => number> = {
  pq: () => 1,
  hlg: (luminance) => PEAK * Math.max(luminance, 0) ** 0.2,
};

/** The gain for a colour in linear BT.2020. One for all three channels keeps its hue. */
export function toneMap(kind: 'pq' | 'hlg'): (red: number, green: number, blue: number) => number {
  return (red, green, blue) => {
    const lift = LIFTS[kind](LUMINANCE[0] * red + LUMINANCE[1] * green + LUMINANCE[2] * blue);
    return lift * gainAt(lift * Math.max(red, green, blue));
  };
}
