import { createPipeline } from '../../../src/main/index.ts';
import { type Crop, type Cropper, centred } from '../task.ts';

const pool = createPipeline({ workers: 2 });

export const crop: Cropper = async (file, { uprightSize, crop, output, quality }) => {
  const options = { rect: centred(uprightSize, crop), size: output, quality };
  const [{ blob }] = (await Promise.all(Array.from({ length: 50 }, () => pool.crop(file, options)))) as Crop[] as [
    Crop,
  ];
  return { blob };
};
