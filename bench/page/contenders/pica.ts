import createPica from 'pica';
import { type Cropper, centred } from '../task.ts';

const pica = createPica();

export const crop: Cropper = async (file, { uprightSize, crop, output, quality, type }) => {
  const { x, y, width, height } = centred(uprightSize, crop);
  const bitmap = await createImageBitmap(file, x, y, width, height);
  try {
    const canvas = await pica.resize(bitmap, new OffscreenCanvas(output.width, output.height), { filter: 'lanczos3' });
    return { blob: await pica.toBlob(canvas, `image/${type}`, quality) };
  } finally {
    bitmap.close();
  }
};
