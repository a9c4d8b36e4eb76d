import { drawAndEncode } from '../canvas.ts';
import { type Cropper, centred } from '../task.ts';

export const crop: Cropper = async (file, task) => {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  try {
    // Not `decode()`: Chromium rejects it for very large photos, and decodes again to draw.
    await new Promise((resolve, reject) => {
      image.onload = resolve;
      image.onerror = () => reject(new Error('The browser could not load the photo.'));
    });
    return await drawAndEncode(image, centred(task.uprightSize, task.crop), task);
  } finally {
    URL.revokeObjectURL(image.src);
  }
};
