import Vips from 'wasm-vips';
import type { Size } from '../../../src/core/edit.ts';
import { type Cropper, centred, decoderShrink } from '../task.ts';

// These formats need none of the side modules.
const loading = Vips({ dynamicLibraries: [] });

export const crop: Cropper = async (file, task) => {
  const [vips, bytes] = await Promise.all([loading, file.arrayBuffer()]);
  // A cached operation would keep the file in memory, or answer a later run without working.
  vips.Cache.max(0);
  const shrink =
    task.format === 'webp' ? Math.max(1, Math.floor(task.crop.width / task.output.width / 2)) : decoderShrink(task);
  const scaling: Record<string, string> = { jpeg: `,shrink=${shrink}`, webp: `,scale=${1 / shrink}` };
  const turn = (size: Size): Size =>
    task.storedSize.width === task.uprightSize.width ? size : { width: size.height, height: size.width };
  const whole = vips.Image.newFromBuffer(bytes, `access=sequential${scaling[task.format] ?? ''}`);
  const { x, y, width, height } = centred(whole, turn(task.crop), shrink);
  const square = whole.crop(x, y, width, height);
  const lazy = square.resize(turn(task.output).width / width, { vscale: turn(task.output).height / height });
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
