import { drawAndEncode } from '../canvas.ts';
import { type Cropper, centred, decoderShrink } from '../task.ts';

export const crop: Cropper = async (file, task) => {
  const { width, height } = task.storedSize;
  const data = await file.arrayBuffer();
  const decoder = new ImageDecoder({
    data,
    transfer: [data],
    type: `image/${task.format}`,
    desiredWidth: Math.ceil(width / decoderShrink(task)),
    desiredHeight: Math.ceil(height / decoderShrink(task)),
  });
  const { image } = await decoder.decode();
  try {
    // The desired size is only a hint.
    const decoded = { width: image.displayWidth, height: image.displayHeight };
    const shrink = task.uprightSize.width / decoded.width;
    return await drawAndEncode(image, centred(decoded, task.crop, shrink), task);
  } finally {
    image.close();
    decoder.close();
  }
};
