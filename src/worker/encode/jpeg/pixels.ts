import type { Bytes } from '../../../core/protocol.ts';
import { STANDARD_QUANT } from '../../containers/jpeg/tables.ts';
import { Frame } from '../../pixels/frame.ts';
import type { Kernel, Pointer } from '../../pixels/kernel.ts';
import type { Raster, Rows } from '../../pixels/raster.ts';
import type { Job } from '../../runtime/job.ts';
import { createCoder, writeJpeg } from './writer.ts';

type Triple = [Pointer, Pointer, Pointer];

/** From this size on a JPEG has restart markers, which cost four bytes a row of blocks, and can be written in bands. */
export const BANDED_PIXELS = 1e6;

/** Writes a baseline JPEG a strip at a time, or one `band` of it. Ignores alpha. */
export function encodeJpeg(
  raster: Raster,
  { quality, subsample }: { quality: number; subsample: boolean },
  job: Job,
  band?: Rows,
): Bytes[] {
  const { kernel, width, height } = raster;
  const { wasm } = kernel;
  const factor = subsample ? 2 : 1;
  const components = [factor, 1, 1].map((h, index) => ({
    id: index + 1,
    h,
    v: h,
    quant: scaleQuant(STANDARD_QUANT[index === 0 ? 0 : 1], quality),
  }));
  const restarts = width * height >= BANDED_PIXELS;
  const coders = components.map((_, index) => createCoder(kernel, index));
  const encoders = components.map(({ quant }, index) =>
    wasm.createEncoder(kernel.put(quant), coders[index] as Pointer),
  ) as Triple;
  const stripAt = stripReader(kernel, raster, factor);
  const encodeRow = (row: number): void => {
    const top = row * 8 * factor;
    const rows = Math.min(8 * factor, height - top);
    for (const [index, strip] of stripAt(top, rows).entries()) {
      const divisor = index === 0 ? 1 : factor;
      wasm.setStrip(encoders[index] as Pointer, strip, Math.ceil(width / divisor), Math.ceil(rows / divisor));
    }
    if (restarts) for (const coder of coders) wasm.restartCoder(coder);
    wasm.encodeRow(...encoders, factor);
  };
  return writeJpeg(kernel, { width, height, components, restarts }, encodeRow, job, band);
}

/** Gives a strip's Y, Cb and Cr: a frame's own planes where they fit, and converted RGBA otherwise. */
function stripReader(kernel: Kernel, raster: Raster, factor: number): (top: number, rows: number) => Pointer[] {
  if (raster instanceof Frame && raster.channels === 'ycc' && raster.halfChroma === (factor === 2)) {
    return (top) => raster.planes.map((plane, index) => plane.at + (index === 0 ? top : top / factor) * plane.width);
  }
  const pixels = raster.width * 8 * factor;
  const rgbaAt = kernel.wasm.allocate(pixels * 4);
  const planes = [0, 1, 2].map(() => kernel.wasm.allocate(pixels)) as Triple;
  return (top, rows) => {
    raster.read(top, rows, rgbaAt);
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
