import type { Rect, Size } from '../../src/core/edit.ts';
import type { Timings } from '../../src/core/result.ts';

/** Cut the centred square of `side` pixels, upright, and write it as a JPEG of `size` pixels a side. */
export interface Task {
  /** Peers are told the sizes before and after EXIF orientation, which saves them reading the header. */
  storedSize: Size;
  uprightSize: Size;
  side: number;
  size: number;
  quality: number;
}

/** One finished crop. Only Offcut reports its stages. */
export interface Crop {
  blob: Blob;
  timings?: Timings;
}

/** One way to do a task. */
export type Cropper = (file: File, task: Task) => Promise<Crop>;

/** The centred square of a picture that has been shrunk by `shrink`. */
export function centredSquare({ width, height }: Size, side: number, shrink = 1): Rect {
  const scaled = Math.floor(side / shrink);
  return { x: (width - scaled) >> 1, y: (height - scaled) >> 1, width: scaled, height: scaled };
}

/** The most that a JPEG decoder can shrink while the crop still covers the output. */
export function decoderShrink({ side, size }: Task): number {
  return [8, 4, 2].find((shrink) => side / shrink >= size) ?? 1;
}
