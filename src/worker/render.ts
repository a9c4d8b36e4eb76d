import type { Edit, Size } from '../core/edit.ts';
import { OffcutError } from '../core/errors.ts';
import { checkOptions } from '../core/options.ts';
import { turnSize } from '../core/orientation.ts';
import type { Output, OutputFormat } from '../core/output.ts';
import { type Plan, plan } from '../core/plan.ts';
import type { Result } from '../core/result.ts';
import { type Encoding, encode, encoderFor, LONGEST_SIDE, subsamples } from './encode.ts';
import { openImage } from './formats/index.ts';
import type { Image, Raster } from './image.ts';
import type { Job, WasmName } from './job.ts';
import { type Pixels, readAll } from './pixels.ts';
import { toSrgb } from './stages/color.ts';
import { applyFilter, preShrunkSize } from './stages/filter.ts';
import { pad, parseBackground } from './stages/pad.ts';

export interface Rendered extends Omit<Result, 'blob' | 'warnings' | 'timings'> {
  bytes: Uint8Array;
}

/** One crop, from a file to the result's bytes. */
export async function render(file: Blob, options: Edit & Output, job: Job): Promise<Rendered> {
  checkOptions(options);
  const { format: asked = 'auto', quality = 0.85, effort = 'balanced', flipX, flipY, rotate } = options;
  preload('kernel', job);
  const image = await openImage(file, job);
  const format = asked === 'auto' ? image.info.format : asked;
  const encoding: Encoding = { format, quality, effort };
  const steps = plan(image.info, options, options.size);
  checkSize(steps.output, format, job);
  preload(encoderFor(encoding, steps.output), job);
  const raster = await draw(image, steps, options, encoding, job);
  job.enter('encode');
  job.progress('encode', 0);
  const bytes = await encode(raster, encoding, job);
  job.progress('encode', 1);
  const edit = { flipX: flipX ?? false, flipY: flipY ?? false, rotate: rotate ?? 0, rect: steps.rect };
  return { bytes, ...steps.output, format, edit, decoder: image.decoder };
}

/** The same pixels as `render` makes, unencoded. */
export async function renderPixels(file: Blob, options: Edit & Output, job: Job): Promise<Pixels> {
  checkOptions(options);
  const image = await openImage(file, job);
  const steps = plan(image.info, options, options.size);
  checkSize(steps.output, 'png', job);
  return readAll(await draw(image, steps, options, undefined, job));
}

/** Compiles while the file is read. A failure is reported by the stage that needs the module. */
function preload(name: WasmName, job: Job): void {
  job.host.wasm(name).catch(() => {});
}

function checkSize({ width, height }: Size, format: OutputFormat, { limits }: Job): void {
  if (width * height <= limits.maxPixels && Math.max(width, height) <= LONGEST_SIDE[format]) return;
  throw new OffcutError(
    'limit-exceeded',
    `The result would be ${width}x${height}; the limit for ${format} is ${limits.maxPixels / 1e6} MP and ` +
      `${LONGEST_SIDE[format]} px a side. Ask for a smaller size.`,
  );
}

async function draw(
  image: Image,
  steps: Plan,
  options: Output,
  encoding: Encoding | undefined,
  job: Job,
): Promise<Raster> {
  const { storedBox, orientation, output, outputRect } = steps;
  const { filter = 'lanczos3' } = options;
  const background = parseBackground(options.background ?? 'transparent', encoding?.format === 'jpeg');
  const size = { width: outputRect.width, height: outputRect.height };
  const padded = size.width < output.width || size.height < output.height;
  const direct = filter === 'lanczos3';
  const frameSize = direct ? size : preShrunkSize(turnSize(storedBox, orientation), size);
  const halfChroma = direct && !padded && encoding !== undefined && subsamples(encoding);
  const [frame] = (await image.decode([{ storedBox, orientation, halfChroma, ...frameSize }])) as [Raster];
  let picture = toSrgb(frame, image, job);
  if (!direct) picture = await applyFilter(picture, size, filter, job);
  return padded ? pad(picture, outputRect, output, background) : picture;
}
