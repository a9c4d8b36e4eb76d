import type { Edit } from '../../../core/edit.ts';
import { checkOptions } from '../../../core/options.ts';
import { OffcutError } from '../../index.ts';

/** `checkOptions` is bundled here with a copy of the error class, which callers could not test for. */
export function checkEdit(edit: Edit): void {
  try {
    checkOptions(edit);
  } catch (error) {
    throw new OffcutError('invalid-options', (error as Error).message);
  }
}

export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new OffcutError('invalid-options', `The cropper needs a finite number, but got ${value}.`);
}
