import { crop as offcut } from '../../../src/main/index.ts';
import { type Cropper, centredSquare } from '../task.ts';

/** Offcut at an effort, or at its default. */
export function atEffort(effort?: 'best'): Cropper {
  return (file, { uprightSize, side, size, quality }) =>
    offcut(file, {
      rect: centredSquare(uprightSize, side),
      size: { width: size, height: size },
      format: 'jpeg',
      quality,
      effort,
    });
}

export const crop = atEffort();
