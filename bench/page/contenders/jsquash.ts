import { decode, encode } from '@jsquash/jpeg';
import resize from '@jsquash/resize';
import { type Cropper, centredSquare } from '../task.ts';

export const crop: Cropper = async (file, { side, size, quality }) => {
  // Despite its name, `preserveOrientation` turns the pixels upright.
  const whole = await decode(await file.arrayBuffer(), { preserveOrientation: true });
  const { x, y } = centredSquare(whole, side);
  for (let row = 0; row < side; row++) {
    const start = ((y + row) * whole.width + x) * 4;
    whole.data.copyWithin(row * side * 4, start, start + side * 4);
  }
  const square = new ImageData(whole.data.slice(0, side * side * 4), side, side);
  const small = await resize(square, { width: size, height: size, premultiply: false, linearRGB: false });
  return { blob: new Blob([await encode(small, { quality: quality * 100 })]) };
};
