import { defaultOptions } from '@jsquash/jpeg/meta.js';
import type { Bytes } from '../../../core/protocol.ts';
import { APP0, APP1, APP2, ICC_SIGNATURE, XMP_SIGNATURE } from '../../containers/jpeg/application.ts';
import { jfifSegment, segment } from '../../containers/jpeg/segments.ts';
import type { Raster, Rows } from '../../pixels/raster.ts';
import { ascii, concat, viewOf } from '../../runtime/bytes.ts';
import type { Job } from '../../runtime/job.ts';
import {
  type Encoder,
  type Encoding,
  type Format,
  type Metadata,
  piecesOf,
  subsamples,
  wholeEncoder,
} from '../format.ts';
import { BANDED_PIXELS, encodeJpeg } from './pixels.ts';

/** MozJPEG holds the whole picture several times over, so larger results go to the kernel's encoder. */
const MOST_MOZJPEG_PIXELS = 8e6;
/** T.81's quantisers, which score a higher PSNR at the same quality number than MozJPEG's own. */
const ANNEX_K_TABLES = 0;

const write = (raster: Raster, encoding: Encoding, job: Job, band?: Rows): Bytes[] =>
  encodeJpeg(raster, { quality: encoding.quality, subsample: subsamples(encoding) }, job, band);

const kernel: Encoder = { wasm: 'kernel', bytesPerPixel: 0.5, encode: async (...input) => write(...input) };
const banded: Encoder = { ...kernel, encodeBand: write };

/** It takes ten times as long as the kernel for a tenth fewer bytes at a lower PSNR, so only `best` uses it. */
const mozjpeg = wholeEncoder('jpeg-enc', 16, (encoding, quality) => ({
  ...defaultOptions,
  quality,
  quant_table: ANNEX_K_TABLES,
  auto_subsample: false,
  chroma_subsample: subsamples(encoding) ? 2 : 1,
}));

export const jpeg: Format = {
  encoderFor({ effort }, { width, height }) {
    if (effort === 'best' && width * height <= MOST_MOZJPEG_PIXELS) return mozjpeg;
    return width * height < BANDED_PIXELS ? kernel : banded;
  },
  attach,
};

function attach(file: Bytes, { icc, exif, xmp, dpi }: Metadata): Bytes {
  // JFIF's segment must stay first.
  const at = file[3] === APP0 ? 4 + viewOf(file).getUint16(4) : 2;
  return concat(
    file.subarray(0, 2),
    at > 2 ? jfifSegment(dpi) : [],
    exif ? segment(APP1, ascii('Exif\0\0'), exif) : [],
    xmp ? segment(APP1, ascii(XMP_SIGNATURE), xmp) : [],
    ...piecesOf(icc).map((piece, index, all) => segment(APP2, ascii(ICC_SIGNATURE), [index + 1, all.length], piece)),
    file.subarray(at),
  );
}
