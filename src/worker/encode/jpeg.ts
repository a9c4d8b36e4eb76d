import type { Size } from '../../core/edit.ts';
import { STANDARD_HUFFMAN, STANDARD_QUANT } from '../formats/jpeg/tables.ts';
import type { Raster } from '../image.ts';
import type { Job } from '../job.ts';
import { Frame } from './frame.ts';
import { type Kernel, kernelFor, type Pointer } from './kernel.ts';

type Triple = [Pointer, Pointer, Pointer];

/** 64 symbols of 27 bits, with every byte stuffed. */
const LONGEST_BLOCK = 432;

/** Writes a baseline JPEG a strip at a time, so that memory holds no more than the result. Ignores alpha. */
export async function encodeJpegStream(
  raster: Raster,
  { quality, subsample }: { quality: number; subsample: boolean },
  job: Job,
): Promise<Uint8Array> {
  const kernel = await kernelFor(job);
  const { wasm } = kernel;
  const { width, height } = raster;
  const factor = subsample ? 2 : 1;
  const stripRows = 8 * factor;
  const quant = STANDARD_QUANT.map((table) => scaleQuant(table, quality));
  const huffman = (id: number): Pointer => kernel.put(STANDARD_HUFFMAN.get(id) as Uint8Array);
  const encoders = [0, 1, 1].map((id) =>
    wasm.createEncoder(kernel.put(quant[id] as Uint8Array), huffman(id), huffman(0x10 | id)),
  ) as Triple;
  const stripAt = stripReader(kernel, raster, factor);
  const output = wasm.allocate(Math.ceil(width / stripRows) * (factor * factor + 2) * LONGEST_BLOCK);
  const parts: Uint8Array[] = [writeHeader(raster, factor, quant)];
  for (let top = 0; top < height; top += stripRows) {
    const rows = Math.min(stripRows, height - top);
    for (const [index, strip] of stripAt(top, rows).entries()) {
      const divisor = index === 0 ? 1 : factor;
      wasm.setStrip(encoders[index] as Pointer, strip, Math.ceil(width / divisor), Math.ceil(rows / divisor));
    }
    parts.push(kernel.bytes(output, wasm.encodeRow(...encoders, factor, top + rows === height, output)).slice());
    job.progress('encode', (top + rows) / height);
  }
  parts.push(Uint8Array.of(0xff, 0xd9));
  const file = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    file.set(part, at);
    at += part.length;
  }
  return file;
}

/** Gives a strip's Y, Cb and Cr: a frame's own planes where they fit, and converted RGBA otherwise. */
function stripReader(kernel: Kernel, raster: Raster, factor: number): (top: number, rows: number) => Pointer[] {
  if (raster instanceof Frame && raster.channels === 'ycc' && raster.halfChroma === (factor === 2)) {
    return (top) => raster.planes.map((plane, index) => plane.at + (index === 0 ? top : top / factor) * plane.width);
  }
  const pixels = raster.width * 8 * factor;
  const rgba = new Uint8ClampedArray(pixels * 4);
  const rgbaAt = kernel.wasm.allocate(rgba.length);
  const planes = [0, 1, 2].map(() => kernel.wasm.allocate(pixels)) as Triple;
  return (top, rows) => {
    raster.read(top, rows, rgba);
    kernel.bytes(rgbaAt, rgba.length).set(rgba);
    kernel.wasm.rgbaToYcc(rgbaAt, raster.width, rows, factor, ...planes);
    return planes;
  };
}

/** libjpeg's quality scale, so that a number means here what it means elsewhere. */
function scaleQuant(table: readonly number[], quality: number): Uint8Array {
  const percent = Math.max(1, Math.round(quality * 100));
  const scale = percent < 50 ? 50 / percent : 2 - percent / 50;
  return Uint8Array.from(table, (value) => Math.min(255, Math.max(1, Math.round(value * scale))));
}

function writeHeader({ width, height }: Size, factor: number, quant: Uint8Array[]): Uint8Array {
  const uint16 = (value: number): number[] => [value >> 8, value & 0xff];
  const segment = (marker: number, body: number[]): number[] => [0xff, marker, ...uint16(body.length + 2), ...body];
  const jfif = [...new TextEncoder().encode('JFIF\0'), 1, 1, 0, 0, 1, 0, 1, 0, 0];
  const quantTables = quant.flatMap((table, id) => [id, ...table]);
  const frame = [8, ...uint16(height), ...uint16(width), 3, 1, factor * 0x11, 0, 2, 0x11, 1, 3, 0x11, 1];
  const huffmanTables = [...STANDARD_HUFFMAN].flatMap(([id, spec]) => [id, ...spec]);
  const scan = [3, 1, 0x00, 2, 0x11, 3, 0x11, 0, 63, 0];
  return Uint8Array.from([
    0xff,
    0xd8,
    ...segment(0xe0, jfif),
    ...segment(0xdb, quantTables),
    ...segment(0xc0, frame),
    ...segment(0xc4, huffmanTables),
    ...segment(0xda, scan),
  ]);
}
