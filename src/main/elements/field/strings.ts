import { type Strings, translator } from '../shared/strings.ts';

/** Every text of the field, and of the editor that it opens. Words in braces are replaced by values. */
export interface FieldStrings extends Strings, Record<keyof typeof english, string> {}

const english = {
  choose: 'Choose a photo',
  chooseMany: 'Choose photos',
  dropHint: 'or drop or paste one here',
  dropHintMany: 'or drop or paste them here',
  editItem: 'Crop {filename}',
  replaceItem: 'Replace {filename}',
  removeItem: 'Remove {filename}',
  retryItem: 'Try {filename} again',
  cancelItem: 'Stop {filename}',
  current: 'Current photo',
  cropping: 'Cropping…',
  uploading: 'Uploading…',
  uploaded: 'Uploaded',
  cancelled: 'Stopped',
  failed: '{message}',
  itemReady: '{filename} is ready',
  itemRemoved: '{filename} was removed',
  refused: '{filename} could not be used. {message}',
  tooMany: 'Too many photos. The limit is {count}.',
  valueMissing: 'Please choose a photo.',
  busy: 'Please wait until the photo is ready.',
  unfinished: 'Please try {filename} again, or remove it.',
};

/** Gives the text of a name, with its values filled in. */
export type FieldTranslate = (name: keyof FieldStrings, values?: Record<string, string | number>) => string;

export const fieldTranslator = (strings: Partial<FieldStrings> | undefined): FieldTranslate =>
  translator({ ...english, ...strings }) as FieldTranslate;
