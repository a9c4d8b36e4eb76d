const SIDE = 192;

/** Draws a picture, no longer than `side`. */
export function paint(canvas: HTMLCanvasElement, bitmap: ImageBitmap, side: number): void {
  const scale = Math.min(1, side / Math.max(bitmap.width, bitmap.height));
  canvas.width = Math.ceil(bitmap.width * scale);
  canvas.height = Math.ceil(bitmap.height * scale);
  // Off the GPU, where each of a long list's canvases would be a layer.
  canvas.getContext('2d', { willReadFrequently: true })?.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
}

/** A canvas, since a strict CSP refuses an `<img>` with a `blob:` URL. */
export async function drawThumbnail(picture: Blob): Promise<HTMLCanvasElement> {
  const bitmap = await createImageBitmap(picture);
  const canvas = document.createElement('canvas');
  paint(canvas, bitmap, SIDE);
  bitmap.close();
  return canvas;
}

export const thumbnailAt = (src: string): HTMLImageElement => Object.assign(new Image(), { src, alt: '' });

/** Safari holds on to the memory of a canvas that is merely dropped. */
export function releaseThumbnail(thumbnail: HTMLElement): void {
  if (thumbnail instanceof HTMLCanvasElement) thumbnail.width = 0;
}
