const SIDE = 192;

/** A canvas, since a strict CSP refuses an `<img>` with a `blob:` URL. */
export async function drawThumbnail(picture: Blob): Promise<HTMLCanvasElement> {
  const bitmap = await createImageBitmap(picture);
  const scale = Math.min(1, SIDE / Math.max(bitmap.width, bitmap.height));
  const canvas = document.createElement('canvas');
  canvas.width = Math.ceil(bitmap.width * scale);
  canvas.height = Math.ceil(bitmap.height * scale);
  canvas.getContext('2d')?.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  bitmap.close();
  return canvas;
}

export const thumbnailAt = (src: string): HTMLImageElement => Object.assign(new Image(), { src, alt: '' });

/** Safari holds on to the memory of a canvas that is merely dropped. */
export function releaseThumbnail(thumbnail: HTMLElement): void {
  if (thumbnail instanceof HTMLCanvasElement) thumbnail.width = thumbnail.height = 0;
}
