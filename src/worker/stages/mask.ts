import type { Point, Shape, Size } from '../../core/edit.ts';
import type { Tilt } from '../../core/tilt.ts';
import type { Raster } from '../pixels/raster.ts';
import { mapPixels } from '../pixels/raster.ts';
import type { Job } from '../runtime/job.ts';

/** How far a point lies inside an outline, in output pixels. Negative outside. */
type Depth = (x: number, y: number) => number;

/** Lays a picture over an opaque colour. */
export function flatten(raster: Raster, background: Uint8ClampedArray, job: Job): Raster {
  return mapPixels(
    raster,
    (pixels) => {
      for (let at = 0; at < pixels.length; at += 4) {
        const alpha = pixels[at + 3] as number;
        if (alpha === 255) continue;
        pixels[at + 3] = 255;
        blend(pixels, at, alpha / 255, background);
      }
    },
    job,
  );
}

/** Leaves `share` of a pixel, and fills the rest with `background`. */
function blend(pixels: Uint8ClampedArray, at: number, share: number, background: Uint8ClampedArray): void {
  const own = (pixels[at + 3] as number) * share;
  const other = (background[3] as number) * (1 - share);
  const weight = own === 0 ? 0 : own / (own + other);
  for (let channel = 0; channel < 3; channel++) {
    pixels[at + channel] = (pixels[at + channel] as number) * weight + (background[channel] as number) * (1 - weight);
  }
  pixels[at + 3] = own + other;
}

/** Antialiased. The outline must be convex, so that each row is only worked in from its two ends. */
function cut(raster: Raster, depth: Depth, background: Uint8ClampedArray, job: Job): Raster {
  const { width } = raster;
  return mapPixels(
    raster,
    (pixels, top) => {
      for (let row = 0; row < pixels.length / 4 / width; row++) {
        const touchesOutside = (x: number): boolean => {
          const share = depth(x + 0.5, top + row + 0.5) + 0.5;
          if (share < 1) blend(pixels, (row * width + x) * 4, Math.max(share, 0), background);
          return share < 1;
        };
        let [left, right] = [0, width - 1];
        while (left < width && touchesOutside(left)) left++;
        while (right > left && touchesOutside(right)) right--;
      }
    },
    job,
  );
}

/** Cuts a rotated picture off at its own edges. */
export function cutEdges(raster: Raster, tilt: Tilt, background: Uint8ClampedArray, job: Job): Raster {
  const { corner, across, down, picture } = tilt;
  const between = (axis: keyof Point, limit: number): Depth => {
    const [stepX, stepY] = [across[axis] / raster.width, down[axis] / raster.height];
    const pixel = Math.hypot(stepX, stepY);
    return (x, y) => (limit / 2 - Math.abs(corner[axis] + x * stepX + y * stepY - limit / 2)) / pixel;
  };
  const [inX, inY] = [between('x', picture.width), between('y', picture.height)];
  return cut(raster, (x, y) => Math.min(inX(x, y), inY(x, y)), background, job);
}

/** `crop` is the size in source pixels that a radius in pixels refers to. */
export function cutShape(
  raster: Raster,
  shape: Shape = 'rect',
  crop: Size,
  background: Uint8ClampedArray,
  job: Job,
): Raster {
  if (shape === 'rect' || (shape !== 'circle' && shape.radius === 0)) return raster;
  const [halfWidth, halfHeight] = [raster.width / 2, raster.height / 2];
  if (shape === 'circle') {
    const inEllipse: Depth = (x, y) => {
      const [u, v] = [x / halfWidth - 1, y / halfHeight - 1];
      const reach = Math.sqrt(u * u + v * v);
      // The distance to the edge is near the shortfall over the gradient, and exactly that for a circle.
      return reach === 0 ? Infinity : ((1 - reach) * reach) / Math.sqrt((u / halfWidth) ** 2 + (v / halfHeight) ** 2);
    };
    return cut(raster, inEllipse, background, job);
  }
  const share = shape.radius < 1 ? shape.radius : shape.radius / Math.min(crop.width, crop.height);
  const radius = Math.min(share * 2, 1) * Math.min(halfWidth, halfHeight);
  const inRounded: Depth = (x, y) => {
    const [pastX, pastY] = [
      Math.abs(x - halfWidth) - halfWidth + radius,
      Math.abs(y - halfHeight) - halfHeight + radius,
    ];
    return pastX > 0 && pastY > 0 ? radius - Math.hypot(pastX, pastY) : Infinity;
  };
  return cut(raster, inRounded, background, job);
}
