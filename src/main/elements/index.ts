// The `offcut/elements` entry. Importing it in a browser defines the elements.

// First, since Lit needs the stand-ins as it loads.
import './shared/absent-dom.ts';
import { OffcutCropper } from './cropper/cropper.ts';
import { OffcutPreview } from './cropper/preview.ts';
import { OffcutEditor } from './editor/editor.ts';
import { OffcutInput } from './field/input.ts';
import { removeStandIns } from './shared/absent-dom.ts';

export type { AspectPreset, Tool } from './editor/tools.ts';
export {
  type ClientCrop,
  type FieldOptions,
  type StoreContext,
  type StoreFunction,
  type StoreTarget,
  setFieldDefaults,
} from './field/options.ts';
export { type PickOptions, pickAndCrop } from './field/pick.ts';
export { addLocale, type FieldStrings } from './field/strings.ts';
export type { Gesture, OffcutEventMap, Status } from './shared/events.ts';
export type { FieldItem, ItemStatus } from './shared/field-item.ts';
export type { Grid, InitialCrop, LoadOptions } from './shared/settings.ts';
export type { Strings } from './shared/strings.ts';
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
