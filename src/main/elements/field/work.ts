import { Gate } from '../../client/gate.ts';
import { createPipeline, crop, cropMany, type Output, type Pipeline, type Progress } from '../../index.ts';
import type { Applied, CropTask } from './model/means.ts';
import type { FieldOptions } from './options.ts';
import { admit, type Recipe, recipeOf } from './recipe.ts';

const PREVIEW: Output = { size: { maxWidth: 384, maxHeight: 384 } };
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

/** What to write first: the value, or only a preview if the server crops. */
export const firstOutput = (file: File, recipe: Recipe): Output =>
  file.size > recipe.cropAbove ? recipe.output : PREVIEW;

export async function inTurn<Value>(gate: Gate, signal: AbortSignal, work: () => Promise<Value>): Promise<Value> {
  const leave = await gate.enter(1, signal);
  return work().finally(leave);
}

/** Makes all that an item needs from a photo. `applied` is what the editor has already written of `firstOutput`. */
export function cropPhoto(file: File, applied: Applied, options: FieldOptions, task: CropTask): Promise<void> {
  const { signal, finish } = task;
  const onProgress = ({ fraction }: Progress): void => task.onProgress(fraction);
  return inTurn(cropping, signal, async () => {
    const recipe = recipeOf(options);
    const pipeline = pipelineOf(options);
    const calls = pipeline ?? { crop, cropMany };
    if (!applied.edit) await admit(file, recipe, signal, pipeline);
    const output = firstOutput(file, recipe);
    const start = applied.edit ?? { ...recipe.start, ...(options.guideOnly && { shape: undefined }) };
    const result = applied.result ?? (await calls.crop(file, { ...output, ...start, signal, onProgress }));
    const edit = applied.edit ?? result.edit;
    if (output === PREVIEW) return finish({ edit, others: {}, preview: result.blob });
    const hasOthers = Object.keys(recipe.others).length > 0;
    const others = hasOthers ? await calls.cropMany(file, { ...edit, signal }, recipe.others) : {};
    return finish({ edit, result, others, preview: (await calls.crop(result.blob, { ...PREVIEW, signal })).blob });
  });
}

export const previewOf = (file: File, options: FieldOptions, signal: AbortSignal): Promise<Blob> =>
  inTurn(cropping, signal, async () => (await (pipelineOf(options)?.crop ?? crop)(file, { ...PREVIEW, signal })).blob);
