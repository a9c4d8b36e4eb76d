import { drawAndEncode } from '../canvas.ts';
import { type Cropper, centred } from '../task.ts';

export const crop: Cropper = async (file, task) => {
  const { x, y, width, height } = centred(task.uprightSize, task.crop);
  if (task.tilt) {
    const whole = await createImageBitmap(file);
    return drawAndEncode(whole, { x, y, width, height }, task).finally(() => whole.close());
  }
  // Chromium's own resize here does not filter a large reduction, so the canvas does it.
  const bitmap = await createImageBitmap(file, x, y, width, height);
  return drawAndEncode(bitmap, { x: 0, y: 0, width, height }, task).finally(() => bitmap.close());
};
