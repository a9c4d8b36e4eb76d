import type { Edit } from './edit.ts';
import { OffcutError } from './errors.ts';
import type { Output } from './output.ts';

/** What a value must be, in words, and the test of it. */
type Rule = [string, (value: unknown) => boolean];

const number = (words: string, test: (value: number) => boolean): Rule => [
  words,
  (value) => typeof value === 'number' && Number.isFinite(value) && test(value),
];
const oneOf = (...values: unknown[]): Rule => [`one of ${values.join(', ')}`, (value) => values.includes(value)];
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const finite = number('a finite number', () => true);
const positive = number('a number above 0', (value) => value > 0);
const pixels = number('a whole number of pixels, 1 or more', (value) => Number.isInteger(value) && value > 0);
const flag = oneOf(true, false);

const OPTIONS: Record<keyof Edit | keyof Output | 'allowPartial', Rule> = {
  flipX: flag,
  flipY: flag,
  rotate: number('a multiple of 90', (value) => value % 90 === 0),
  rect: ['an object with x, y, width and height', isObject],
  aspect: positive,
  size: ["'original' or an object", (value) => value === 'original' || isObject(value)],
  format: oneOf('auto', 'jpeg', 'webp', 'png'),
  quality: number('a number from 0 to 1', (value) => value >= 0 && value <= 1),
  background: ['a string', (value) => typeof value === 'string'],
  effort: oneOf('fast', 'balanced', 'best'),
  filter: oneOf('lanczos3', 'mitchell', 'catrom', 'triangle', 'magicKernelSharp2021', 'hqx'),
  allowPartial: flag,
};
const RECT = { x: finite, y: finite, width: positive, height: positive };
const LOG_SIZE = { log: number('a number above 1', (value) => value > 1), factor: positive };
const EXACT_SIZE = { width: pixels, height: pixels, fit: oneOf('cover', 'contain', 'fill') };
const MAX_SIZE = { maxWidth: positive, maxHeight: positive };

export function invalid(message: string): OffcutError {
  return new OffcutError('invalid-options', message);
}

function checkValue(name: string, value: unknown, [words, test]: Rule): void {
  if (!test(value)) throw invalid(`${name} must be ${words}, but is ${String(value)}.`);
}

function checkFields(prefix: string, object: object, rules: Record<string, Rule>): void {
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule) throw invalid(`${prefix}${key} is not an option here. Use ${Object.keys(rules).join(', ')}.`);
    checkValue(prefix + key, value, rule);
  }
}

/** Throws `invalid-options` for an unknown name or a bad value. */
export function checkOptions(options: Edit & Output): void {
  checkFields('', options, OPTIONS);
  const { rect, size } = options;
  if (rect) for (const key of ['x', 'y', 'width', 'height'] as const) checkValue(`rect.${key}`, rect[key], RECT[key]);
  if (!isObject(size)) return;
  const { log, width, height } = size as Record<string, unknown>;
  const exact = width !== undefined || height !== undefined;
  checkFields('size.', size, log !== undefined ? LOG_SIZE : exact ? EXACT_SIZE : MAX_SIZE);
}
