import { drawAndEncode } from '../canvas.ts';
import { type Cropper, centredSquare } from '../task.ts';

export const crop: Cropper = async (file, task) => {
  const { x, y, width, height } = centredSquare(task.uprightSize, task.side);
  const bitmap = await createImageBitmap(file, x, y, width, height, {
    resizeWidth: task.size,
    resizeHeight: task.size,
    resizeQuality: 'high',
  });
  try {
    return await drawAndEncode(bitmap, centredSquare(bitmap, task.size), task);
  } finally {
    bitmap.close();
  }
};
