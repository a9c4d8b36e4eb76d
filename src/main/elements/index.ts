// The `offcut/elements` entry. Importing it in a browser defines the elements.
import { removeStandIns } from './absent-dom.ts';
import { OffcutCropper } from './cropper/cropper.ts';
import { OffcutEditor } from './editor/editor.ts';
import { OffcutInput } from './input/input.ts';
import { OffcutPreview } from './preview.ts';

export type { AspectPreset, Tool } from './editor/tools.ts';
export type { Gesture, OffcutEventMap, Status } from './events.ts';
export type { FieldItem, ItemStatus } from './input/item.ts';
export { type ClientCrop, type FieldOptions, setFieldDefaults } from './input/options.ts';
export { type PickOptions, pickAndCrop } from './input/pick.ts';
export type { FieldStrings } from './input/strings.ts';
export type { Grid, InitialCrop, LoadOptions } from './settings.ts';
export type { Strings } from './strings.ts';
export { OffcutCropper, OffcutEditor, OffcutInput, OffcutPreview };

declare global {
  interface HTMLElementTagNameMap {
    'offcut-cropper': OffcutCropper;
    'offcut-editor': OffcutEditor;
    'offcut-input': OffcutInput;
    'offcut-preview': OffcutPreview;
  }
}

removeStandIns();

const elements = {
  'offcut-cropper': OffcutCropper,
  'offcut-editor': OffcutEditor,
  'offcut-input': OffcutInput,
  'offcut-preview': OffcutPreview,
};
for (const [name, element] of Object.entries(elements)) {
  if (!globalThis.customElements?.get(name)) globalThis.customElements?.define(name, element);
}
