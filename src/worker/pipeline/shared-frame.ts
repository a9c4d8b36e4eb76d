import { discardReceived } from '../../core/discard.ts';
import type { Bytes } from '../../core/protocol.ts';
import type { Decoded, Image } from '../decode/image.ts';
import { Frame, type FrameRequest } from '../pixels/frame.ts';
import type { Job } from '../runtime/job.ts';
import { collect, enlist, rowsOf, type TaperedBand } from './sharing.ts';

const decodeBand = (image: Image, request: FrameRequest, band: TaperedBand): Promise<Decoded> =>
  image.decode([{ ...request, rows: rowsOf(band, { top: 0, bottom: request.height }) }]);

/** A helper's part: the planes of one band. */
export async function planesOfBand(image: Image, request: FrameRequest, band: TaperedBand): Promise<Bytes[]> {
  const { frames } = await decodeBand(image, request, band);
  return frames.flatMap((frame) => frame.samples().map((samples) => samples.slice()));
}

/** Decodes one frame, with helpers where there are any. */
export async function decodeShared(image: Image, request: FrameRequest, job: Job): Promise<Decoded> {
  const band = await enlist({ frame: request }, image, request, request, job.bytes, job);
  if (band.count === 1) return image.decode([request]);
  const decoded = await decodeBand(image, request, band);
  const others = await collect(band, job);
  const [own] = decoded.frames;
  if (!own || !others || job.damaged) return image.decode([request]);
  const frame = new Frame(own.kernel, request, own.channels, own.halfChroma);
  const bands = [...others, own.samples()];
  for (const [index, plane] of frame.samples().entries()) {
    let at = 0;
    for (const samples of bands.flatMap((planes) => planes[index] ?? [])) {
      plane.set(samples, at);
      at += samples.length;
    }
  }
  discardReceived(others.flat());
  return { ...decoded, frames: [frame] };
}
