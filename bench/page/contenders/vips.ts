import Vips from 'wasm-vips';
import { type Cropper, centredSquare, decoderShrink } from '../task.ts';

// JPEG needs none of the side modules.
const loading = Vips({ dynamicLibraries: [] });

export const crop: Cropper = async (file, task) => {
  const [vips, bytes] = await Promise.all([loading, file.arrayBuffer()]);
  // A cached operation would keep the file in memory, or answer a later run without working.
  vips.Cache.max(0);
  const shrink = decoderShrink(task);
  const whole = vips.Image.jpegloadBuffer(bytes, { shrink, access: 'sequential' });
  const { x, y, width, height } = centredSquare(whole, task.side, shrink);
  const square = whole.crop(x, y, width, height);
  const lazy = square.resize(task.size / width);
  // Turning needs random access, which is cheap once the picture is small.
  const small = lazy.copyMemory();
  const upright = small.autorot();
  const srgb = upright.getTypeof('icc-profile-data')
    ? upright.iccTransform('srgb', { embedded: true })
    : upright.copy();
  const jpeg = srgb.jpegsaveBuffer({ Q: Math.round(task.quality * 100), keep: 'none' });
  for (const image of [srgb, upright, small, lazy, square, whole]) image.delete();
  return { blob: new Blob([jpeg.slice()]) };
};
