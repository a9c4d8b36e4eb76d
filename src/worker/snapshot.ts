import { OffcutError } from '../core/errors.ts';
import type { Bytes } from './bytes.ts';
import { readBytes } from './file.ts';
import { canvasFault } from './formats/browser.ts';
import type { Job } from './job.ts';

/** A page's pixels as a PNG file, which every call can then take. Closes the bitmap. */
export async function fileOfBitmap(bitmap: ImageBitmap, job: Job): Promise<Bytes> {
  const { width, height } = bitmap;
  const canvas = new OffscreenCanvas(1, 1);
  try {
    const { maxPixels } = job.limits;
    if (width * height > maxPixels) {
      throw new OffcutError(
        'limit-exceeded',
        `The picture is ${width}x${height}, over limits.maxPixels of ${maxPixels}.`,
      );
    }
    const fault = canvasFault('a canvas');
    if (fault) throw fault;
    // The bitmap, and the file.
    await job.reserve(width * height * 8);
    Object.assign(canvas, { width, height });
    canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(bitmap);
    return await readBytes(await job.read(() => canvas.convertToBlob()));
  } finally {
    bitmap.close();
    canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(null);
  }
}
