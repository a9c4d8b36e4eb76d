import type { FrameRequest, Raster } from '../image.ts';
import type { Job } from '../job.ts';
import type { Pixels } from '../pixels.ts';
import { Channel, storedBounds } from './channel.ts';
import { Frame } from './frame.ts';
import { kernelFor } from './kernel.ts';

/** Shrinks and turns an opaque picture that was decoded whole. Only a few of its rows are in the kernel at a time. */
export async function resample(pixels: Pixels, requests: FrameRequest[], job: Job): Promise<Raster[]> {
  const kernel = await kernelFor(job);
  const { wasm } = kernel;
  const previous = job.enter('resize');
  const targets = requests.map((request) => ({ request, frame: new Frame(kernel, request, 'rgb', false) }));
  const storedRegion = storedBounds(requests);
  const channels = [0, 1, 2].map(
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
      wasm.splitRgba(rowAt, width, index, wasm.planeRow(channel.plane, line));
      channel.advance(line + 1);
    }
    job.progress('resize', (line + 1) / height);
  }
  job.enter(previous);
  return targets.map((target) => target.frame);
}
