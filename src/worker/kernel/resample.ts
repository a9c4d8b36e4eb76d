import type { Size } from '../../core/edit.ts';
import { turnSize } from '../../core/orientation.ts';
import type { FrameRequest, Raster } from '../image.ts';
import type { Job } from '../job.ts';
import { Channel, storedBounds } from './channel.ts';
import { Frame } from './frame.ts';
import { kernelFor } from './kernel.ts';

/** Straight RGBA, tightly packed. */
interface Pixels extends Size {
  data: Uint8Array | Uint8ClampedArray;
}

/** Shrinks and turns a picture that was decoded whole. Only a few of its rows are in the kernel at a time. */
export async function resample(pixels: Pixels, alpha: boolean, requests: FrameRequest[], job: Job): Promise<Raster[]> {
  const kernel = await kernelFor(job);
  const { wasm } = kernel;
  const previous = job.enter('resize');
  // Premultiplying costs faint pixels their precision, so it is left out when no pixels are mixed.
  const premultiply = alpha && !requests.every(isCopy);
  const kind = premultiply ? 'premultiplied' : alpha ? 'rgba' : 'rgb';
  const targets = requests.map((request) => ({ request, frame: new Frame(kernel, request, kind, false) }));
  const storedRegion = storedBounds(requests);
  const channels = (alpha ? [0, 1, 2, 3] : [0, 1, 2]).map(
    (index) =>
      new Channel(kernel, { index, storedRegion, scaleX: 1, scaleY: 1, stripRows: 1, subsampled: false }, targets),
  );
  const { x, y, width, height } = storedRegion;
  const rowAt = wasm.allocate(width * 4);
  const row = kernel.bytes(rowAt, width * 4);
  for (let line = 0; line < height; line++) {
    const start = ((y + line) * pixels.width + x) * 4;
    row.set(pixels.data.subarray(start, start + row.length));
    for (const [index, channel] of channels.entries()) {
      wasm.splitRgba(rowAt, width, index, premultiply && index < 3, wasm.planeRow(channel.plane, line));
      channel.advance(line + 1);
    }
    job.progress('resize', (line + 1) / height);
  }
  job.enter(previous);
  return targets.map((target) => target.frame);
}

function isCopy(request: FrameRequest): boolean {
  const { x, y, width, height } = request.storedBox;
  const size = turnSize(request, request.orientation);
  return Number.isInteger(x) && Number.isInteger(y) && width === size.width && height === size.height;
}
