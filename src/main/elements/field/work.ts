import type { ExactSize } from '../../../core/output.ts';
import { scaleSize } from '../../../core/sizing.ts';
import { Gate } from '../../client/gate.ts';
import {
  createPipeline,
  crop,
  cropMany,
  type Edit,
  type Output,
  type Pipeline,
  type Progress,
  type Result,
} from '../../index.ts';
import type { CropTask } from './model/means.ts';
import type { Applied } from './model/sitting.ts';
import type { FieldOptions } from './options.ts';
import { admit, cropsHere, type Recipe, recipeOf } from './recipe.ts';

const PREVIEW_SIDE = 384;
const PREVIEW: Output = { size: { maxWidth: PREVIEW_SIDE, maxHeight: PREVIEW_SIDE } };
/** A name that no preset gives to an output. */
const THUMBNAIL = '\0';
const MOST_WORKERS = 4;

/** Few photos are under way at once, so that the first of a long list are finished early. */
const cropping = new Gate(MOST_WORKERS);
let pool: Pipeline | undefined;

/** The pipeline for automatic crops. A list has a pool of its own, which leaves the shared worker to the editor. */
export function pipelineOf({ pipeline, multiple }: FieldOptions): Pipeline | undefined {
  if (pipeline || !multiple) return pipeline;
  pool ??= createPipeline({ workers: Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 2) });
  return pool;
}

/** A small likeness of an output, with its padding and background. */
function thumbnailOf({ size, format, background }: Output): Output {
  const { width, height, fit } = (size ?? {}) as ExactSize;
  const exact = width && height && scaleSize({ width, height }, Math.min(1, PREVIEW_SIDE / Math.max(width, height)));
  return { size: exact ? { ...exact, fit } : PREVIEW.size, format: format === 'jpeg' ? format : 'auto', background };
}

/** All that is written from one decode of a photo: the value as `output`, or only a preview if the server crops. */
export function outputsOf(file: File, options: FieldOptions, recipe: Recipe, output: Output): Record<string, Output> {
  if (!cropsHere(file, recipe)) return { '': PREVIEW };
  // A lone output is spread over idle cores, and made in bands if it is huge. That saves more than it costs to draw
  // its thumbnail from the result.
  const alone = !Object.keys(recipe.others)[0] && (!options.multiple || output.size === 'original');
  return { ...recipe.others, '': output, ...(!alone && { [THUMBNAIL]: thumbnailOf(output) }) };
}

export async function inTurn<Value>(gate: Gate, signal: AbortSignal, work: () => Promise<Value>): Promise<Value> {
  const leave = await gate.enter(1, signal);
  return work().finally(leave);
}

/** Makes all that an item needs from a photo, unless the editor has. */
export function cropPhoto(file: File, applied: Applied, options: FieldOptions, task: CropTask): Promise<void> {
  const { signal, finish } = task;
  const onProgress = ({ fraction }: Progress): void => task.onProgress(fraction);
  return inTurn(cropping, signal, async () => {
    const recipe = recipeOf(options);
    const pipeline = pipelineOf(options);
    // A list's dialog also shows photos whose turn has not come yet.
    if (!applied.made || options.multiple) await admit(file, recipe, signal, pipeline);
    const outputs = outputsOf(file, options, recipe, { ...recipe.output, ...applied.chosen });
    const call = { ...(applied.edit ?? recipe.automatic), signal, onProgress };
    const made = applied.made ?? (await (pipeline?.cropMany ?? cropMany)(file, call, outputs));
    const { '': value, [THUMBNAIL]: thumbnail, ...others } = made;
    const result = value as Result;
    const edit = applied.edit?.rect ? applied.edit : { ...applied.edit, ...result.edit };
    if (!cropsHere(file, recipe)) return finish({ edit, others, preview: result.blob });
    return finish({
      edit,
      result,
      others,
      preview: thumbnail?.blob ?? (await previewOf(result.blob, options, signal)),
    });
  });
}

export const previewOf = async (file: Blob, options: FieldOptions, signal: AbortSignal, edit?: Edit): Promise<Blob> =>
  (await (pipelineOf(options)?.crop ?? crop)(file, { ...edit, ...PREVIEW, signal })).blob;

export const previewInTurn = (file: File, options: FieldOptions, signal: AbortSignal): Promise<Blob> =>
  inTurn(cropping, signal, () => previewOf(file, options, signal));
