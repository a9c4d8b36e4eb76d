import { type Pipeline, warmUp } from '../../index.ts';
import type { FieldOptions } from './options.ts';

/** Makes `input` a hidden file input that asks for what the options say. */
export function setUpPicker(input: HTMLInputElement, { accept, capture, multiple }: FieldOptions): HTMLInputElement {
  if (capture === undefined) input.removeAttribute('capture');
  else input.setAttribute('capture', capture);
  return Object.assign(input, { type: 'file', hidden: true, accept: accept ?? 'image/*', multiple: !!multiple });
}

/** Starts a worker while the user chooses or drags a photo. */
export const expectPhoto = (pipeline: Pipeline | undefined): unknown => (pipeline?.warmUp ?? warmUp)();

/** Opens the browser's file picker. */
export function openPicker(input: HTMLInputElement, pipeline: Pipeline | undefined): void {
  expectPhoto(pipeline);
  input.click();
}

/** Empties a file input, so that choosing the same file again is a change. */
export function takeFiles(input: HTMLInputElement): File[] {
  const files = [...(input.files ?? [])];
  input.value = '';
  return files;
}
