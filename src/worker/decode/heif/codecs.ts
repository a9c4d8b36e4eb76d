import type { AVIFModule } from '@jsquash/avif/codec/dec/avif_dec.js';
import { OffcutError } from '../../../core/errors.ts';
import { findBody, type Item } from '../../containers/boxes.ts';
import { provideImageData } from '../../pixels/raster.ts';
import type { Job } from '../../runtime/job.ts';
import { corrupt, truncated } from '../faults.ts';
import { type Codes, isGrey, readAv1, readHevc } from './bitstream.ts';
import { CODINGS, type HeifHeader } from './header.ts';
import { guarded, libheifFor, type Rows } from './libheif.ts';
import type { Coded } from './picture.ts';
import { type Part, singleFile } from './single.ts';

/** Its result lasts until the next call. */
export type Decode = (picture: Coded) => Promise<Rows>;

type Codec = (picture: Coded, color: Part, alpha?: Part) => Rows;

/** H.273's matrices that are plain shares of red and blue. */
const PLAIN_MATRICES = [1, 2, 4, 5, 6, 7, 9, 12];
const [IDENTITY, YCGCO] = [0, 8];

export async function loadDecoder({ format, container }: HeifHeader, job: Job): Promise<Decode> {
  const codec = await (format === 'heic' ? loadLibheif : loadLibavif)(job);
  const read = async (item: Item): Promise<Part> => {
    if (CODINGS[item.type] !== format) {
      const coding = item.type.replace(/\W/g, '') || 'unknown';
      throw new OffcutError(
        'unsupported-format',
        `This HEIF file holds ${coding} data, and only HEVC and AV1 are read. Convert it to JPEG first.`,
      );
    }
    if (!container.holds(item)) throw truncated(container.name);
    return { item, data: await job.read(() => container.content(item)) };
  };
  return async (picture) => codec(picture, await read(picture.item), picture.alpha && (await read(picture.alpha)));
}

function unknownMatrix(name: string, { matrix }: Codes): OffcutError {
  return new OffcutError(
    'unsupported-format',
    `This ${name} stores its colours by matrix ${matrix}, which its codec cannot convert. Convert it to PNG first.`,
  );
}

async function loadLibheif(job: Job): Promise<Codec> {
  const libheif = await libheifFor(job);
  return (picture, color, alpha) =>
    guarded(libheif, () => {
      const grey = isGrey(color.item);
      const codes = picture.codes ?? readHevc(color.item);
      const file = singleFile(picture, grey && codes ? { ...codes, fullRange: true } : picture.codes, color, alpha);
      const context = libheif.heif_context_alloc();
      const opened = libheif.heif_context_read_from_memory(context, file);
      if (opened.code !== libheif.heif_error_Ok) throw corrupt('HEIC', opened.message ?? 'it is invalid');
      const handle = libheif.heif_js_context_get_primary_image_handle(context);
      if (handle.code) throw corrupt('HEIC', handle.message ?? 'it is invalid');
      const result = libheif.heif_js_decode_image2(
        handle,
        libheif.heif_colorspace_RGB,
        libheif.heif_chroma_interleaved_RGBA,
      );
      const plane = result.code ? undefined : result.channels[0];
      if (plane?.width !== picture.width || plane.height !== picture.height) {
        if (codes && /color conversion/.test(result.message ?? '')) throw unknownMatrix('HEIC', codes);
        throw corrupt('HEIC', result.message ?? 'it is invalid');
      }
      if (grey && codes?.fullRange === false) widenRange(plane.data);
      return plane;
    });
}

/** libheif takes all grey as full range. */
function widenRange(pixels: Rows['data']): void {
  const levels = new Uint8ClampedArray(256).map((_, level) => ((level - 16) * 255) / 219);
  for (let at = 0; at < pixels.length; at++) if (at % 4 < 3) pixels[at] = levels[pixels[at] as number] as number;
}

async function loadLibavif(job: Job): Promise<Codec> {
  provideImageData();
  const libavif = await job.host.codec<AVIFModule>('avif-dec');
  return (picture, color, alpha) => {
    const sequences = [color, alpha].map((part) => part && readAv1(part.data));
    // The limits were held against the container's size, and libaom allocates by its own.
    if (sequences.some((own) => own && own.width * own.height > 4 * picture.width * picture.height)) {
      throw corrupt('AVIF', 'its picture is larger than its header says');
    }
    const codes = picture.codes ?? sequences[0];
    // Where libavif cannot convert, this build gives black.
    if (codes && !libavifConverts(codes, color.item)) throw unknownMatrix('AVIF', codes);
    let pixels: ImageData | null = null;
    try {
      pixels = libavif.decode(singleFile(picture, picture.codes, color, alpha), 8) as ImageData | null;
    } catch {
      // libaom reports bad data by a jump that this build turns into an exception.
    }
    if (pixels?.width !== picture.width || pixels.height !== picture.height) {
      throw corrupt('AVIF', 'its picture data is invalid');
    }
    return { data: pixels.data, stride: pixels.width * 4 };
  };
}

function libavifConverts({ matrix, fullRange }: Codes, item: Item): boolean {
  const subsampled = ((findBody(item.properties, 'av1C')?.[2] ?? 0) & 12) > 0;
  if (matrix === IDENTITY) return !subsampled || isGrey(item);
  return matrix === YCGCO ? fullRange : PLAIN_MATRICES.includes(matrix);
}
