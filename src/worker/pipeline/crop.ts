import type { Edit } from '../../core/edit.ts';
import { OffcutError } from '../../core/errors.ts';
import { checkOptions } from '../../core/options.ts';
import type { Output, OutputFormat } from '../../core/output.ts';
import { type Plan, plan } from '../../core/plan.ts';
import { checkInput, parsePreset } from '../../core/preset.ts';
import type { Request } from '../../core/protocol.ts';
import type { Info, Result } from '../../core/result.ts';
import { checkValue, object } from '../../core/rules.ts';
import { coverRatio } from '../../core/sizing.ts';
import { openImage } from '../decode/index.ts';
import { embed } from '../encode/embed.ts';
import { fitBytes } from '../encode/fit.ts';
import { type Encoded, type Encoding, encode, LONGEST_SIDE, prepareEncoder } from '../encode/index.ts';
import { readKept } from '../encode/kept.ts';
import { type Pixels, readAll } from '../pixels/raster.ts';
import type { InputFile } from '../runtime/file.ts';
import type { Job } from '../runtime/job.ts';
import { parseColor } from '../stages/color/css.ts';
import { findSubject } from './attention.ts';
import { type Drawn, draw, type Order } from './draw.ts';
import { cropLosslessly } from './lossless.ts';

/** A request, with its file ready to read. */
export type Task = Pick<Request, 'options' | 'outputs' | 'preset'> & { file: InputFile };

type Options = Edit & Output;

export type Rendered = Encoded & Pick<Result, 'format' | 'edit' | 'decoder'>;

/** From a file to the bytes of each named result, with one decode for all of them. */
export async function render(request: Task, job: Job): Promise<[string, Rendered][]> {
  const preset = request.preset === undefined ? undefined : parsePreset(request.preset);
  const { aspect, position, shape, outputs = request.outputs ?? { '': {} } } = preset ?? {};
  const wanted = Object.entries(outputs).map(([name, output]): [string, Options] => {
    checkValue(name, output, object);
    const layers = [{ aspect, position, shape }, request.options, output].flatMap(Object.entries);
    const options: Options = Object.fromEntries(layers.filter(([, value]) => value !== undefined));
    checkOptions(options, name && `${name}.`);
    return [name, options];
  });
  const image = await openImage(request.file, job);
  checkInput(image.info, preset?.input);

  const results = new Map<string, Rendered>();
  const orders: (Order & { name: string; encoding: Encoding })[] = [];
  const subjects = new Map<number | undefined, Edit['rect']>();
  for (const [name, asked] of wanted) {
    const options = { ...asked };
    if (options.position === 'attention' && !options.rect) {
      const ratio = options.aspect ?? coverRatio(options.size);
      if (!subjects.has(ratio)) subjects.set(ratio, await findSubject(image, { ...options, aspect: ratio }, job));
      options.rect = subjects.get(ratio);
    }
    if (options.lossless) {
      const { rect, ...encoded } = await cropLosslessly(image, options, job);
      results.set(name, { ...encoded, format: 'jpeg', edit: editOf({ ...options, rect }), decoder: 'kernel' });
      continue;
    }
    const { quality = 0.85, effort = 'balanced' } = options;
    const encoding = { format: formatFor(image.info, options), quality, effort };
    const steps = checkedPlan(image.info, options, encoding.format, job);
    orders.push({
      name,
      ownEdges: asked.rect !== request.options.rect,
      options,
      steps,
      encoding,
      encoderBytes: prepareEncoder(encoding, steps.output, job),
    });
  }

  const drawings = orders.length > 0 ? await draw(image, orders, job) : [];
  job.enter('encode');
  for (const [index, { name, options, steps, encoding }] of orders.entries()) {
    job.progress('encode', index / orders.length);
    const { raster, icc, decoder } = drawings[index] as Drawn;
    const kept = await readKept(image, options, steps.orientation, job);
    const write = async (picture: typeof raster, quality: number): Promise<Encoded> =>
      embed(await encode(picture, { ...encoding, quality }, job), encoding.format, kept, icc);
    const encoded = await fitBytes(raster, encoding, options, write, job);
    results.set(name, { ...encoded, format: encoding.format, edit: editOf({ ...options, rect: steps.rect }), decoder });
  }
  job.progress('encode', 1);
  return wanted.map(([name]) => [name, results.get(name) as Rendered]);
}

/** The same pixels as `render` makes, unencoded. */
export async function renderPixels({ file, options }: Task, job: Job): Promise<Pixels> {
  checkOptions(options);
  const image = await openImage(file, job);
  const [drawn] = await draw(image, [{ options, steps: checkedPlan(image.info, options, 'png', job) }], job);
  job.enter('transform');
  return readAll((drawn as Drawn).raster);
}

function editOf({ flipX = false, flipY = false, rotate = 0, rect, shape, adjust }: Edit): Edit {
  return { flipX, flipY, rotate, rect, ...(shape && { shape }), ...(adjust && { adjust }) };
}

function formatFor(info: Info, { format = 'auto', shape = 'rect', background = 'transparent' }: Options): OutputFormat {
  if (format !== 'auto') return format;
  if (info.format === 'png' || info.format === 'webp') return info.format;
  const masked = shape === 'circle' || (shape !== 'rect' && shape.radius > 0);
  return info.alpha || (masked && parseColor(background)[3] !== 255) ? 'png' : 'jpeg';
}

function checkedPlan(info: Info, options: Options, format: OutputFormat, { limits }: Job): Plan {
  const steps = plan(info, options, options.size, { side: LONGEST_SIDE[format], pixels: limits.maxPixels });
  const { width, height } = steps.output;
  if (width * height <= limits.maxPixels && Math.max(width, height) <= LONGEST_SIDE[format]) return steps;
  throw new OffcutError(
    'limit-exceeded',
    `The result would be ${width}x${height}; the limit for ${format} is ${limits.maxPixels / 1e6} MP and ` +
      `${LONGEST_SIDE[format]} px a side. Ask for a smaller size.`,
  );
}
