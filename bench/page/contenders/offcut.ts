import { crop as offcut, open, type Photo } from '../../../src/main/index.ts';
import { type Cropper, centred, type Task } from '../task.ts';

let photo: Photo | undefined;

/** What happens before the clock starts. */
export async function prepare(file: File, { format, opened }: Task): Promise<void> {
  if (format === 'heic') await import('../../../src/main/heic.ts');
  if (!opened || photo) return;
  photo = await open(file);
  (await photo.preview({ maxWidth: 1280, maxHeight: 1280 })).close();
}

/** Offcut at an effort, or at its default, which writes the same JPEG as `'fast'`. */
export function atEffort(effort?: 'best'): Cropper {
  return (file, { uprightSize, crop, output, quality, turned }) => {
    const geometry = turned
      ? { rotate: 90, size: 'original' as const }
      : { rect: centred(uprightSize, crop), size: output };
    const options = { ...geometry, format: 'jpeg' as const, quality, effort };
    return photo ? photo.crop(options) : offcut(file, options);
  };
}

export const crop = atEffort();
