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

/** What to take from a photo, as plain JSON. The order is: EXIF orientation, flip, rotate, crop. */
export interface Edit {
  flipX?: boolean;
  flipY?: boolean;
  /** Degrees clockwise, a multiple of 90. */
  rotate?: number;
  /** In pixels of the flipped and rotated picture's bounding box, from its top left. */
  rect?: Rect;
  /** Width over height. With no `rect`, the crop is the largest one of this ratio. */
  aspect?: number;
}
