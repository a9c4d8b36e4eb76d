import type { Size } from './edit.ts';
import type { ExactSize, LogSize, MaxSize, OutputSize } from './output.ts';

const DEFAULT_FACTOR = 13;

export function scaleSize({ width, height }: Size, scale: number): Size {
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** The result's size for a crop, and how the crop fits into it. */
export function outputSize(crop: Size, size: OutputSize = { log: 1.05 }): Required<ExactSize> {
  const fields: Partial<LogSize & ExactSize & MaxSize> = size === 'original' ? {} : size;
  const { log, factor = DEFAULT_FACTOR, width, height, fit = 'cover', maxWidth, maxHeight } = fields;
  if (width && height) return { width, height, fit };
  const longer = Math.max(crop.width, crop.height);
  let scale = Math.min(1, (maxWidth ?? Infinity) / crop.width, (maxHeight ?? Infinity) / crop.height);
  if (log) scale = Math.min(1, Math.round((factor * Math.log(longer)) / Math.log(log)) / longer);
  if (width) scale = width / crop.width;
  if (height) scale = height / crop.height;
  return { ...scaleSize(crop, scale), fit: 'fill' };
}

/** The ratio that an exact size cuts a crop to, if it does. */
export function coverRatio(size?: OutputSize): number | undefined {
  const { width, height, fit = 'cover' } = (size ?? {}) as ExactSize;
  return width && height && fit === 'cover' ? width / height : undefined;
}
