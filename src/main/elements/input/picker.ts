import { warmUp } from '../../index.ts';
import type { FieldOptions } from './options.ts';

/** Opens the browser's file picker from `input`, and starts a worker while the user chooses. */
export function openPicker(input: HTMLInputElement, { accept, capture, multiple, pipeline }: FieldOptions): void {
  Object.assign(input, { type: 'file', accept: accept ?? 'image/*', multiple: !!multiple });
  if (capture === undefined) input.removeAttribute('capture');
  else input.setAttribute('capture', capture);
  (pipeline?.warmUp ?? warmUp)();
  input.click();
}

/** Empties a file input, so that choosing the same file again is a change. */
export function takeFiles(input: HTMLInputElement): File[] {
  const files = [...(input.files ?? [])];
  input.value = '';
  return files;
}
