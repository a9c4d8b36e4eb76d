import type { Size } from '../../../core/edit.ts';
import type { Bytes } from '../../../core/protocol.ts';
import type { Job } from '../../runtime/job.ts';

/** Rows of RGBA, `stride` bytes apart. */
export interface Rows {
  data: Uint8Array | Uint8ClampedArray;
  stride: number;
}

/** A call that fails returns this in place of its result. */
type Failed = { code?: unknown; message?: string };

/** The part of libheif-js that is used, with the libde265 inside it. Numbers there are addresses. */
export interface Libheif {
  heif_context_alloc(): unknown;
  heif_context_free(context: unknown): void;
  heif_context_read_from_memory(context: unknown, bytes: Bytes): Failed;
  heif_js_context_get_primary_image_handle(context: unknown): Failed;
  heif_js_decode_image2(
    handle: unknown,
    colorspace: unknown,
    chroma: unknown,
  ): Failed & { image: unknown; channels: (Rows & Size)[] };
  heif_image_handle_release(handle: unknown): void;
  heif_image_release(image: unknown): void;
  heif_error_Ok: unknown;
  heif_colorspace_RGB: unknown;
  heif_chroma_interleaved_RGBA: unknown;
  HEAPU8: Uint8Array;
  HEAP32: Int32Array;
  _malloc(bytes: number): number;
  _free(at: number): void;
  _de265_new_decoder(): number;
  _de265_free_decoder(decoder: number): void;
  _de265_push_NAL(decoder: number, unit: number, length: number, timeLow: 0, timeHigh: 0, user: 0): number;
  _de265_flush_data(decoder: number): number;
  _de265_decode(decoder: number, more: number): number;
  _de265_get_next_picture(decoder: number): number;
  _de265_get_image_width(image: number, plane: number): number;
  _de265_get_image_height(image: number, plane: number): number;
  _de265_get_bits_per_pixel(image: number, plane: number): number;
  _de265_get_image_plane(image: number, plane: number, stride: number): number;
}

/** A heap never shrinks, so an instance that has grown past this is not used again. */
const MOST_KEPT_BYTES = 32e6;

let kept: Libheif | undefined;

/** One instance serves all jobs. */
export async function libheifFor(job: Job): Promise<Libheif> {
  kept ??= await job.host.codec<Libheif>('heic-dec');
  return kept;
}

/** Runs a decode. One that fails or throws may leave the instance in any state, so the next gets a new one. */
export function guarded<Value>(libheif: Libheif, decode: () => Value): Value {
  kept = undefined;
  const value = decode();
  if (value && libheif.HEAPU8.length <= MOST_KEPT_BYTES) kept = libheif;
  return value;
}
