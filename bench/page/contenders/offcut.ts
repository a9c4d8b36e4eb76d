import { type CropOptions, crop as offcut, open, type Photo } from '../../../src/main/index.ts';
import { optionsFor } from '../offcut.ts';
import type { Cropper, Task } from '../task.ts';

let photo: Photo | undefined;

/** What happens before the clock starts. */
export async function prepare(file: File, { format, opened }: Task): Promise<void> {
  if (format === 'heic') await import('../../../src/main/heic.ts');
  if (!opened || photo) return;
  photo = await open(file);
  (await photo.preview({ maxWidth: 1280, maxHeight: 1280 })).close();
}

/** Offcut with more options than the task's. */
export function withOptions(more?: CropOptions): Cropper {
  return (file, task) => {
    const options = { ...optionsFor(task), ...more };
    return photo ? photo.crop(options) : offcut(file, options);
  };
}

export const crop = withOptions();
