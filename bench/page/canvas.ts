import type { Rect } from '../../src/core/edit.ts';
import type { Crop, Task } from './task.ts';

/** Scales part of a picture with the canvas's best filter, and encodes it with the browser's encoder. */
export async function drawAndEncode(source: CanvasImageSource, rect: Rect, { output, quality }: Task): Promise<Crop> {
  const canvas = new OffscreenCanvas(output.width, output.height);
  const context = canvas.getContext('2d', { alpha: false });
  if (!context) throw new Error('No 2D canvas.');
  context.imageSmoothingQuality = 'high';
  context.drawImage(source, rect.x, rect.y, rect.width, rect.height, 0, 0, output.width, output.height);
  return { blob: await canvas.convertToBlob({ type: 'image/jpeg', quality }) };
}
