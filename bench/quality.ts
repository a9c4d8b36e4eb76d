import sharp, { type Sharp } from 'sharp';
import { centred, type Task } from './page/task.ts';
import type { Photo } from './photos.ts';

/** The task from a full decode and Lanczos 3. Cutting before resizing keeps sharp from shrinking on load. */
export function fullDecodeCrop(photo: Photo, { crop, output, turned }: Task): Sharp {
  const { x, y, width, height } = centred(photo, crop);
  if (turned) return sharp(photo.path, { limitInputPixels: false }).rotate(90);
  return sharp(photo.path, { limitInputPixels: false, autoOrient: true })
    .extract({ left: x, top: y, width, height })
    .resize(output.width, output.height, { fit: 'fill', kernel: 'lanczos3', fastShrinkOnLoad: false });
}

/** Peak signal-to-noise ratio in dB of an encoded picture against RGB pixels. */
export async function psnr(encoded: Uint8Array, reference: Uint8Array): Promise<number> {
  const pixels = await sharp(encoded).removeAlpha().toColourspace('srgb').raw().toBuffer();
  if (pixels.length !== reference.length) throw new Error('The result is not of the size asked for.');
  const squares = reference.reduce((sum, value, i) => sum + (value - (pixels[i] ?? 0)) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * reference.length) / squares);
}
