/** A width and a height, in pixels. */
export interface Size {
  width: number;
  height: number;
}

/** A rectangle, from its top left corner. */
export interface Rect extends Size {
  x: number;
  y: number;
}

/** The outline of the result. A `radius` is a fraction of the crop's shorter side, from 0 to 0.5. */
export type Shape = 'rect' | 'circle' | { radius: number };

/** Colour adjustments, with the values of the CSS filters of the same names, applied in this order. */
export interface Adjust {
  brightness?: number;
  contrast?: number;
  saturate?: number;
  grayscale?: number;
  sepia?: number;
  /** In degrees. */
  hueRotate?: number;
  invert?: number;
}

/** What to take from a photo, as plain JSON. The order is: EXIF orientation, flip, rotate, crop. */
export interface Edit {
  flipX?: boolean;
  flipY?: boolean;
  /** Degrees clockwise, any angle. */
  rotate?: number;
  /** In pixels of the flipped and rotated picture's bounding box, from its top left. */
  rect?: Rect;
  /** Width over height. With no `rect`, the crop is the largest one of this ratio. */
  aspect?: number;
  /** Where a crop made from `aspect` or an exact `size` goes: in the middle (the default), or on the subject. */
  position?: 'center' | 'attention';
  shape?: Shape;
  adjust?: Adjust;
}
