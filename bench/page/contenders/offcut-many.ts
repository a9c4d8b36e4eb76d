import { cropMany } from '../../../src/main/index.ts';
import { type Cropper, centred } from '../task.ts';

export const crop: Cropper = async (file, { uprightSize, crop, output, quality }) => {
  const sized = (divisor: number) => ({ size: { width: output.width / divisor }, format: 'jpeg' as const, quality });
  const outputs = { large: sized(1), medium: sized(2), small: sized(4) };
  return (await cropMany(file, { rect: centred(uprightSize, crop) }, outputs)).large;
};
