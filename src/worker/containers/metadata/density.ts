import type { StoredMetadata } from './stored.ts';

/** In metres. */
export const INCH = 0.0254;

/** From whole pixels a metre, in which 300 dpi is stored as 299.9994. */
export function dpiOf(x: number, y: number): StoredMetadata['dpi'] {
  const perInch = (perMetre: number): number => {
    const dpi = perMetre * INCH;
    return Math.abs(dpi - Math.round(dpi)) < INCH && dpi > 1 ? Math.round(dpi) : dpi;
  };
  return x > 0 && y > 0 ? { x: perInch(x), y: perInch(y) } : undefined;
}
