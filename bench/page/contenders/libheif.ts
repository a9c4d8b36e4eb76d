import createLibheif from 'libheif-js/libheif-wasm/libheif-bundle.mjs';
import { drawAndEncode } from '../canvas.ts';
import { type Cropper, centred } from '../task.ts';

const decoder = new (createLibheif().HeifDecoder)();

export const crop: Cropper = async (file, task) => {
  const [image] = decoder.decode(await file.arrayBuffer());
  const pixels = new ImageData(task.uprightSize.width, task.uprightSize.height);
  await new Promise((resolve) => image.display(pixels, resolve));
  image.free();
  const bitmap = await createImageBitmap(pixels);
  return drawAndEncode(bitmap, centred(bitmap, task.crop), task).finally(() => bitmap.close());
};
