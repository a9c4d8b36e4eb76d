import type { Bytes } from '../../../core/protocol.ts';
import { pngChunk } from '../../containers/png.ts';
import type { Kernel, Pointer } from '../../pixels/kernel.ts';
import { type Raster, stripsOf } from '../../pixels/raster.ts';
import { ascii, bigEndian, concat, viewOf } from '../../runtime/bytes.ts';
import type { Job } from '../../runtime/job.ts';
import type { Encoding } from '../format.ts';
import { BLOCK_BYTES, RowFilter } from './rows.ts';

/** The bits of a PNG's colour type. */
const [COLOR, ALPHA] = [2, 4];
/** How many earlier places a match is sought in. */
const TRIES = { fast: 1, balanced: 4, best: 64 };
/** Whether to filter is tried on one in so many strips. */
const TRIAL_EVERY = 4;
/** As in `wasm/png/crc.ts`. */
const CRC_PIECE = 1 << 14;
const SIGNATURE = [0x89, ...ascii('PNG\r\n\x1a\n')];

/** Writes a PNG a strip at a time, as opaque grey. Where a pixel needs colour or alpha, it starts again with that. */
export function encodePng(raster: Raster, effort: Encoding['effort'], job: Job): Bytes[] {
  for (let type = 0; ; ) {
    const outcome = attempt(raster, type, TRIES[effort], job);
    if (typeof outcome !== 'number') return outcome;
    type = outcome;
  }
}

/** The file, or the colour type that the picture turned out to need. */
function attempt(raster: Raster, type: number, tries: number, job: Job): Bytes[] | number {
  const { kernel, width, height } = raster;
  const { wasm } = kernel;
  const channels = (type & COLOR ? 3 : 1) + (type & ALPHA ? 1 : 0);
  const parts = [concat(SIGNATURE, pngChunk('IHDR', bigEndian(width, 4), bigEndian(height, 4), [8, type, 0, 0, 0]))];
  const crcInput = wasm.startCrc();
  let [stream, trial]: (RowFilter | undefined)[] = [];
  let [plain, strips] = [false, 0];
  for (const { at, top, rows } of stripsOf(raster)) {
    const needed = type | wasm.colorTypeOf(at, width * rows);
    if (needed !== type) return needed;
    stream ??= new RowFilter(raster, channels, tries);
    if (++strips < TRIAL_EVERY || strips % TRIAL_EVERY === 0) {
      trial ??= new RowFilter(raster, channels, 1);
      plain = trial.isBetterPlain(at, rows);
    }
    for (let y = 0; y < rows; y++) {
      const last = top + y === height - 1;
      if (stream.add(at + y * width * 4, plain) < BLOCK_BYTES && !last) continue;
      const length = wasm.deflate(stream.deflater, stream.take(), last);
      parts.push(dataChunk(kernel, kernel.bytes(wasm.deflateOutput(stream.deflater), length), crcInput));
    }
    job.progress('encode', (0.95 * (top + rows)) / height);
  }
  return [...parts, pngChunk('IEND')];
}

function dataChunk(kernel: Kernel, data: Bytes, crcInput: Pointer): Bytes {
  const { length } = data;
  const chunk = concat(bigEndian(length, 4), ascii('IDAT'), data, [0, 0, 0, 0]);
  let crc = 0;
  for (let at = 4; at < length + 8; at += CRC_PIECE) {
    const piece = chunk.subarray(at, Math.min(at + CRC_PIECE, length + 8));
    kernel.bytes(crcInput, piece.length).set(piece);
    crc = kernel.wasm.updateCrc(crc, piece.length);
  }
  viewOf(chunk).setUint32(length + 8, crc);
  return chunk;
}
