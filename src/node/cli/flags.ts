import { parseArgs } from 'node:util';
import { defined } from '../../core/defined.ts';
import type { Adjust, Edit, Size } from '../../core/edit.ts';
import type { Output, OutputSize } from '../../core/output.ts';
import type { PipelineOptions } from '../index.ts';
import { UsageError } from './terminal.ts';

const ADJUSTMENTS = ['brightness', 'contrast', 'saturate', 'grayscale', 'sepia', 'hue-rotate', 'invert'] as const;
const VALUED = [
  ...['edit', 'rect', 'aspect', 'position', 'rotate', 'shape', ...ADJUSTMENTS],
  ...['preset', 'size', 'fit', 'max-size', 'log', 'factor', 'format', 'quality', 'max-bytes', 'background'],
  ...['metadata', 'dpi', 'color', 'hdr', 'effort', 'filter', 'output', 'workers', 'memory-budget'],
  ...['limit-bytes', 'limit-jpeg-pixels', 'limit-pixels'],
] as const;
const SWITCHES = [
  'flip-x',
  'flip-y',
  'padded',
  'keep-gps',
  'progressive',
  'lossless',
  'allow-partial',
  'force',
  'json',
] as const;
const SHORT: Record<string, string> = { output: 'o', force: 'f' };
const MULTIPLES: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };

export type Flags = Record<string, string | undefined>;

export interface CropArguments {
  inputs: string[];
  edit: Edit & { allowPartial?: boolean };
  output: Output;
  pipeline: PipelineOptions;
  paths: { edit?: string; preset?: string; output?: string };
  force: boolean;
  json: boolean;
}

function parse<Value>(
  flags: Flags,
  name: string,
  expected: string,
  read: (text: string) => Value | undefined,
): Value | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  const value = read(text.trim());
  if (value === undefined) throw new UsageError(`--${name} takes ${expected}, not "${text}".`);
  return value;
}

const toNumber = (text: string): number | undefined =>
  text && Number.isFinite(Number(text)) ? Number(text) : undefined;

export const number = (flags: Flags, name: string): number | undefined => parse(flags, name, 'a number', toNumber);

const amount = (flags: Flags, name: string): number | undefined =>
  parse(flags, name, 'a number such as 150000, 150k or 1.5M', (text) => {
    const [, digits = '', unit = ''] = /^(.*?)([kmg]?)b?$/i.exec(text) ?? [];
    const value = toNumber(digits);
    return value && Math.round(value * (MULTIPLES[unit.toLowerCase()] as number));
  });

const dimensions = (flags: Flags, name: string): Partial<Size> | undefined =>
  parse(flags, name, 'a size such as 256x256, 256 or x256', (text) => {
    const [, width, height] = /^(\d+)?(?:[x×](\d+)?)?$/i.exec(text) ?? [];
    return width || height ? defined({ width: toNumber(width ?? ''), height: toNumber(height ?? '') }) : undefined;
  });

function sizeOf(flags: Flags): OutputSize | undefined {
  const { size, fit, log, factor } = flags;
  if ([size, flags['max-size'], log ?? factor].filter((flag) => flag !== undefined).length > 1) {
    throw new UsageError('Give only one of --size, --max-size and --log.');
  }
  if (fit && (!size || size === 'original')) throw new UsageError('--fit needs an exact --size.');
  if (size === 'original') return size;
  if (size !== undefined) return defined({ ...dimensions(flags, 'size'), fit }) as OutputSize;
  if (log ?? factor) return defined({ log: number(flags, 'log') ?? 1.05, factor: number(flags, 'factor') });
  const most = dimensions(flags, 'max-size');
  return most && defined({ maxWidth: most.width, maxHeight: most.height });
}

/** Reads the flags' syntax. Their values are left for the library to check. */
export function parseCropArguments(args: string[]): CropArguments {
  // parseArgs would take the -90 of `--rotate -90` for a flag.
  const joined = args.flatMap((arg, index) => {
    const takesNegative = (at: number): boolean =>
      /^--[\w-]+$/.test(args[at] ?? '') && /^-[\d.]/.test(args[at + 1] ?? '');
    return takesNegative(index) ? [`${arg}=${args[index + 1]}`] : takesNegative(index - 1) ? [] : [arg];
  });
  const options = Object.fromEntries([
    ...VALUED.map((name) => [name, defined({ type: 'string', short: SHORT[name] })]),
    ...SWITCHES.map((name) => [name, defined({ type: 'boolean', short: SHORT[name] })]),
  ]);
  const { values, positionals } = parseArgs({ args: joined, options, allowPositionals: true });
  const flags = values as Flags;
  const on = (name: (typeof SWITCHES)[number]): true | undefined => (name in flags ? true : undefined);
  const adjust: Adjust = defined(
    Object.fromEntries(ADJUSTMENTS.map((name) => [name.replace('-r', 'R'), number(flags, name)])),
  );
  const edit = {
    flipX: on('flip-x'),
    flipY: on('flip-y'),
    rotate: number(flags, 'rotate'),
    rect: parse(flags, 'rect', 'x,y,width,height', (text) => {
      const parts = text.split(',').map(toNumber);
      const [x, y, width, height] = parts;
      return parts.length === 4 && !parts.includes(undefined) ? { x, y, width, height } : undefined;
    }),
    aspect: parse(flags, 'aspect', 'a ratio such as 16:9 or 1.5', (text) => {
      const [width = '', height = '1', more] = text.split(/[:/]/);
      return more === undefined ? toNumber(String(Number(width) / Number(height))) : undefined;
    }),
    padded: on('padded'),
    position: flags.position,
    shape: parse(flags, 'shape', 'rect, circle or a radius', (text) =>
      toNumber(text) === undefined ? text : { radius: Number(text) },
    ),
    adjust: Object.keys(adjust).length > 0 ? adjust : undefined,
    allowPartial: on('allow-partial'),
  };
  const { format, background, metadata, color, hdr, effort, filter } = flags;
  const output = {
    size: sizeOf(flags),
    format: format === 'jpg' ? 'jpeg' : format,
    quality: number(flags, 'quality'),
    maxBytes: amount(flags, 'max-bytes'),
    ...{ background, metadata, color, hdr, effort, filter },
    keepGps: on('keep-gps'),
    dpi: number(flags, 'dpi'),
    progressive: on('progressive'),
    lossless: on('lossless'),
  };
  const limits = {
    maxBytes: amount(flags, 'limit-bytes'),
    maxJpegPixels: amount(flags, 'limit-jpeg-pixels'),
    maxPixels: amount(flags, 'limit-pixels'),
  };
  return {
    inputs: positionals,
    edit: defined(edit) as Edit,
    output: defined(output) as Output,
    pipeline: defined({ workers: number(flags, 'workers'), memoryBudget: amount(flags, 'memory-budget'), limits }),
    paths: { edit: flags.edit, preset: flags.preset, output: flags.output },
    force: 'force' in flags,
    json: 'json' in flags,
  };
}
