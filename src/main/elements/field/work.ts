import { Gate } from '../../client/gate.ts';
import { post, type UploadOptions, type UploadResponse } from '../../client/post.ts';
import {
  type CallOptions,
  createPipeline,
  crop,
  cropMany,
  type Edit,
  type Output,
  type Pipeline,
  type Result,
} from '../../index.ts';
import { refuseLoginPage } from './login-page.ts';
import type { FieldOptions } from './options.ts';
import { admit, type Recipe, recipeOf } from './recipe.ts';

/** A photo after its crop. With no `result`, the server is to crop it. */
export interface Cropped {
  edit: Edit;
  result?: Result;
  others: Record<string, Result>;
  /** A small picture of the crop. */
  preview: Blob;
}

const PREVIEW: Output = { size: { maxWidth: 384, maxHeight: 384 } };
const MOST_WORKERS = 4;

/** Few photos are under way at once, so that the first of a long list are finished early. */
const cropping = new Gate(MOST_WORKERS);
/** A request that waited in the browser's own queue would look stalled. */
const uploading = new Gate(3);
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

async function inTurn<Value>(gate: Gate, signal: AbortSignal, work: () => Promise<Value>): Promise<Value> {
  const leave = await gate.enter(1, signal);
  return work().finally(leave);
}

/** Makes all that an item needs from a photo. `applied` is what the editor has already written of `firstOutput`. */
export function cropPhoto(
  file: File,
  applied: { edit?: Edit; result?: Result },
  options: FieldOptions,
  { signal, onProgress }: CallOptions & { signal: AbortSignal },
): Promise<Cropped> {
  return inTurn(cropping, signal, async () => {
    const recipe = recipeOf(options);
    const pipeline = pipelineOf(options);
    const calls = pipeline ?? { crop, cropMany };
    if (!applied.edit) await admit(file, recipe, signal, pipeline);
    const output = firstOutput(file, recipe);
    const start = applied.edit ?? { ...recipe.start, ...(options.guideOnly && { shape: undefined }) };
    const result = applied.result ?? (await calls.crop(file, { ...output, ...start, signal, onProgress }));
    const edit = applied.edit ?? result.edit;
    if (output === PREVIEW) return { edit, others: {}, preview: result.blob };
    const hasOthers = Object.keys(recipe.others).length > 0;
    const others = hasOthers ? await calls.cropMany(file, { ...edit, signal }, recipe.others) : {};
    return { edit, result, others, preview: (await calls.crop(result.blob, { ...PREVIEW, signal })).blob };
  });
}

/** Uploads when fewer than three other uploads are running. */
export const uploadInTurn = (
  url: string,
  form: FormData,
  options: UploadOptions & { signal: AbortSignal },
): Promise<UploadResponse> => inTurn(uploading, options.signal, () => post(url, form, options, refuseLoginPage));
