import createPica from 'pica';
import { type Cropper, centredSquare } from '../task.ts';

const pica = createPica();

export const crop: Cropper = async (file, { uprightSize, side, size, quality }) => {
  const { x, y, width, height } = centredSquare(uprightSize, side);
  const bitmap = await createImageBitmap(file, x, y, width, height);
  try {
    const canvas = await pica.resize(bitmap, new OffscreenCanvas(size, size), { filter: 'lanczos3' });
    return { blob: await pica.toBlob(canvas, 'image/jpeg', quality) };
  } finally {
    bitmap.close();
  }
};
