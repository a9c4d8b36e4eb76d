import type { Edit, Rect } from '../../core/edit.ts';
import { toStoredRect, turnOf, turnSize } from '../../core/orientation.ts';
import type { Output } from '../../core/output.ts';
import { plan } from '../../core/plan.ts';
import { invalid } from '../../core/rules.ts';
import { isSrgb } from '../containers/icc/matrix.ts';
import type { Image } from '../decode/image.ts';
import { channelsOf, mcuSize } from '../decode/jpeg/region.ts';
import { coefficientBytes, readCoefficients, type Store } from '../decode/jpeg/scans.ts';
import { embed } from '../encode/embed.ts';
import type { Encoded } from '../encode/index.ts';
import { createCoders, type Layout, writeJpeg } from '../encode/jpeg/writer.ts';
import { readKept } from '../encode/kept.ts';
import { kernelFor, type Pointer } from '../pixels/kernel.ts';
import type { Job } from '../runtime/job.ts';

/** In one MCU of an interleaved scan (T.81 B.2.3). */
const MOST_BLOCKS = 10;

/** Crops, turns and flips a JPEG on its coefficients. `rect` is where the crop came to lie. */
export async function cropLosslessly(
  image: Image,
  options: Edit & Output,
  job: Job,
): Promise<Encoded & { rect: Rect }> {
  if (!image.jpeg) throw invalid(`lossless works on JPEG only, and this file is ${image.info.format.toUpperCase()}.`);
  const { file, header } = image.jpeg;
  const steps = plan(image.info, options, 'original');
  const { storedBox, orientation, output, outputRect } = steps;
  const { size = 'original', format = 'auto', shape = 'rect', adjust = {} } = options;
  const conflicts = {
    'a size': size !== 'original',
    'another format': format !== 'auto' && format !== 'jpeg',
    'a rotation that is no multiple of 90': steps.tilt,
    'a rect that overhangs the picture': outputRect.width < output.width || outputRect.height < output.height,
    'a shape': shape !== 'rect',
    adjust: Object.entries(adjust).some(([name, value]) => value !== (/^(b|c|sa)/.test(name) ? 1 : 0)),
    maxBytes: options.maxBytes,
    "color: 'srgb' on a photo with another profile": options.color === 'srgb' && header.icc && !isSrgb(header.icc),
    "this file's unusual sampling": header.components.reduce((sum, { h, v }) => sum + h * v, 0) > MOST_BLOCKS,
  };
  const conflict = Object.entries(conflicts).find(([, applies]) => applies)?.[0];
  if (conflict) throw invalid(`lossless cannot go with ${conflict}, which needs the picture encoded again.`);

  const { mirrorX, mirrorY, transpose } = turnOf(orientation);
  const mcu = mcuSize(header);
  const [x, width] = onGrid(storedBox.x, storedBox.width, header.width, mcu.width, mirrorX);
  const [y, height] = onGrid(storedBox.y, storedBox.height, header.height, mcu.height, mirrorY);
  const mcus = {
    x: Math.floor(x / mcu.width),
    y: Math.floor(y / mcu.height),
    width: Math.ceil(width / mcu.width),
    height: Math.ceil(height / mcu.height),
  };
  const region = {
    columns: Math.ceil(header.width / mcu.width),
    mcus,
    bounds: { x, y, width, height },
    sizes: header.components.map(() => 8),
  };
  await job.reserve(coefficientBytes(header, region) + file.size);
  const kernel = await kernelFor(job);
  job.enter('decode');
  const stores = await readCoefficients(kernel, file, header, region, job);

  job.enter('encode');
  const sources = kernel.bytes(kernel.wasm.startTranscode(mirrorX, mirrorY, transpose), 64).slice();
  const layout: Layout = {
    ...turnSize({ width, height }, orientation),
    components: header.components.map(({ h, v }, index) => ({
      id: index + 1,
      ...(transpose ? { h: v, v: h } : { h, v }),
      quant: Array.from(sources, (k) => (stores[index] as Store).quant[k] as number),
    })),
    adobeTransform: { rgb: 0, 'adobe-cmyk': 0, ycck: 2 }[channelsOf(header) as string],
  };
  const coders = createCoders(kernel, stores.length);
  const turnedMcu = turnSize(mcu, orientation);
  const transcoders = layout.components.map(({ h, v }, index) => {
    const [store, coder] = [(stores[index] as Store).at, coders[index] as Pointer];
    const across = Math.ceil((layout.width * h) / turnedMcu.width);
    const down = Math.ceil((layout.height * v) / turnedMcu.height);
    return (column: number, row: number) => kernel.wasm.transcodeBlocks(store, coder, column, row, h, v, across, down);
  });
  const encodeRow = (row: number, columns: number): void => {
    for (let column = 0; column < columns; column++) for (const transcode of transcoders) transcode(column, row);
  };
  const encoded = { parts: writeJpeg(kernel, layout, encodeRow, job), width: layout.width, height: layout.height };
  // Turning back is the same turn again, but for the two quarter turns, which undo each other.
  const back = orientation === 6 ? 8 : orientation === 8 ? 6 : orientation;
  return {
    ...embed({ ...encoded, quality: null }, 'jpeg', await readKept(image, options, orientation, job), header.icc),
    rect: toStoredRect({ x, y, width, height }, header, back),
  };
}

/**
 * Moves a span so that the end which becomes the result's top or left lies on the grid. It keeps its length, unless
 * that end is the picture's own, in a partial block.
 */
function onGrid(start: number, length: number, limit: number, step: number, mirrored: boolean): [number, number] {
  if (!mirrored) return [Math.min(Math.round(start / step), Math.floor((limit - length) / step)) * step, length];
  const nearest = Math.max(Math.round((start + length) / step), Math.ceil(length / step));
  const end = Math.min(nearest, Math.floor(limit / step)) * step;
  if (end === 0) throw invalid(`lossless cannot turn or flip a JPEG under ${step} pixels a side.`);
  return [Math.max(0, end - length), Math.min(length, end)];
}
