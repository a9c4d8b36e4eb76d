import { decode, encode } from '@jsquash/jpeg';
import resize from '@jsquash/resize';
import { type Cropper, centred } from '../task.ts';

export const crop: Cropper = async (file, { crop, output, quality }) => {
  // Despite its name, `preserveOrientation` turns the pixels upright.
  const whole = await decode(await file.arrayBuffer(), { preserveOrientation: true });
  const { x, y, width, height } = centred(whole, crop);
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * whole.width + x) * 4;
    whole.data.copyWithin(row * width * 4, start, start + width * 4);
  }
  const part = new ImageData(whole.data.subarray(0, width * height * 4), width, height);
  const small = await resize(part, { ...output, premultiply: false, linearRGB: false });
  return { blob: new Blob([await encode(small, { quality: quality * 100, baseline: true, progressive: false })]) };
};
