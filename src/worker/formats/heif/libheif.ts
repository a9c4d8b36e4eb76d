import type { Size } from '../../../core/edit.ts';
import type { FrameRequest } from '../../image.ts';
import type { Job } from '../../job.ts';
import type { Frame } from '../../kernel/frame.ts';
import { kernelFor } from '../../kernel/kernel.ts';
import { Resampler } from '../../kernel/resample.ts';
import { corrupt, reportTruncation, truncated } from '../faults.ts';
import type { HeifHeader } from './header.ts';

/** A call that fails returns this in place of its result. */
type Failed = { code?: unknown; message?: string };
type Plane = Size & { stride: number; data: Uint8Array };

/** The part of libheif-js that is used. */
interface Libheif {
  heif_context_alloc(): unknown;
  heif_context_read_from_memory(context: unknown, bytes: Uint8Array): Failed;
  heif_js_context_get_primary_image_handle(context: unknown): Failed;
  heif_js_context_get_image_handle(context: unknown, id: number): Failed;
  heif_js_decode_image2(
    handle: unknown,
    colorspace: unknown,
    chroma: unknown,
  ): Failed & { image: unknown; channels: Plane[] };
  heif_image_release(image: unknown): void;
  heif_error_Ok: unknown;
  heif_colorspace_RGB: unknown;
  heif_chroma_interleaved_RGBA: unknown;
}

/** Phones store a grid of tiles. Only those under the crop are decoded, and only one row of them is held. */
export async function decodeHeic(
  bytes: Uint8Array,
  header: HeifHeader,
  requests: FrameRequest[],
  job: Job,
): Promise<Frame[]> {
  const libheif = await job.host.codec<Libheif>('heic-dec');
  const sink = new Resampler(await kernelFor(job), requests, header.alpha, job);
  const { region } = sink;
  const fault = (cause = 'it is invalid'): Error => (header.complete ? corrupt('HEIC', cause) : truncated('HEIC'));
  const context = libheif.heif_context_alloc();
  const opened = libheif.heif_context_read_from_memory(context, bytes);
  if (opened.code !== libheif.heif_error_Ok) throw fault(opened.message);
  const withPicture = (handle: Failed, size: Size, use: (plane: Plane) => void): void => {
    if (handle.code) throw fault(handle.message);
    const result = libheif.heif_js_decode_image2(
      handle,
      libheif.heif_colorspace_RGB,
      libheif.heif_chroma_interleaved_RGBA,
    );
    const plane = result.code ? undefined : result.channels[0];
    if (plane?.width !== size.width || plane.height !== size.height) throw fault(result.message);
    use(plane);
    libheif.heif_image_release(result.image);
  };

  if (!header.grid || header.alpha) {
    withPicture(libheif.heif_js_context_get_primary_image_handle(context), header, ({ data, stride }) =>
      sink.write(data, region.y * stride + region.x * 4, stride, region.height),
    );
    return sink.finish();
  }
  const { ids, columns, tile } = header.grid;
  if (columns * tile.width < header.width || Math.floor(ids.length / columns) * tile.height < header.height)
    throw fault();
  const [right, bottom] = [region.x + region.width, region.y + region.height];
  const strip = new Uint8Array(region.width * Math.min(tile.height, region.height) * 4);
  for (let top = region.y; top < bottom; ) {
    const row = Math.floor(top / tile.height);
    const rows = Math.min(bottom, (row + 1) * tile.height) - top;
    try {
      for (let left = region.x; left < right; ) {
        const column = Math.floor(left / tile.width);
        const across = Math.min(right, (column + 1) * tile.width) - left;
        const handle = libheif.heif_js_context_get_image_handle(context, ids[row * columns + column] as number);
        withPicture(handle, tile, ({ data, stride }) => {
          for (let y = 0; y < rows; y++) {
            const from = ((top % tile.height) + y) * stride + (left % tile.width) * 4;
            strip.set(data.subarray(from, from + across * 4), (y * region.width + left - region.x) * 4);
          }
        });
        left += across;
      }
    } catch (error) {
      if (header.complete) throw error;
      reportTruncation('HEIC', job);
      break;
    }
    sink.write(strip, 0, region.width * 4, rows);
    top += rows;
    job.progress('decode', (top - region.y) / region.height);
  }
  return sink.finish();
}
