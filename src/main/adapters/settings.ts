import type { LitElement, PropertyDeclarations } from 'lit';
import type { Edit } from '../../core/edit.ts';
import type { FieldOptions, OffcutEditor, OffcutPreview } from '../elements/index.ts';
import type { CropperSettings } from '../elements/shared/settings.ts';

/** The cropper's settings, and its edit. */
export interface CropperOptions extends Partial<Omit<CropperSettings, keyof LitElement>> {
  /** Set when it changes. The user can still edit. */
  edit?: Edit;
}

/** The editor's settings, and its edit. */
export interface EditorOptions
  extends CropperOptions,
    Partial<Pick<OffcutEditor, 'tools' | 'aspects' | 'formats' | 'output'>> {}

/** The preview's settings. */
export type PreviewOptions = Pick<OffcutPreview, 'for' | 'strings'>;

export type { FieldOptions };

/** One of the elements' classes. */
export type ElementClass<Element extends LitElement = LitElement> = typeof LitElement & (new () => Element);

export type Values = Record<string, unknown>;

/** An element's settings. Lit's own list cannot be had on a server, since making it also makes the style sheets. */
export const declarationsOf = (type: ElementClass | null): PropertyDeclarations =>
  type ? { ...declarationsOf(Object.getPrototypeOf(type)), ...type.properties } : {};

/** An edit that is written inline is a new object on every render, and must not undo what the user has done. */
const same = (name: string, a: unknown, b: unknown): boolean =>
  Object.is(a, b) || (name === 'edit' && JSON.stringify(a) === JSON.stringify(b));

/** Sets those settings that have changed. */
export function applySettings(element: LitElement, values: Values, before: Values): void {
  const { edit, ...declarations } = declarationsOf(element.constructor as ElementClass);
  // The edit goes last, since it is meant for the `src` that is set with it.
  for (const name of Object.keys({ ...declarations, ...(edit && { edit }) })) {
    if (!same(name, values[name], before[name])) Reflect.set(element, name, values[name]);
  }
}
