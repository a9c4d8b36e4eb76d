import type { Item } from '../model/item.ts';
import type { FieldTranslate } from '../strings.ts';

/** What a button of a view does. In a template it is an attribute, such as `data-browse`. */
export const ACTIONS = ['browse', 'edit', 'remove', 'reset', 'retry', 'cancel'] as const;
export type Action = (typeof ACTIONS)[number];

/** An item whose thumbnail is an element. */
export type ShownItem = Item<HTMLElement>;

/** What the views are to show, and how they act. */
export interface ViewState {
  field: Element;
  items: readonly ShownItem[];
  /** Whether the field asks for a photo. */
  inviting: boolean;
  multiple: boolean;
  round: boolean;
  disabled: boolean;
  t: FieldTranslate;
  act(action: Action, item?: ShownItem): void;
}

/** What the visitor should know of a photo that is sent all the same. */
export const noteOf = ({ fallback, result }: ShownItem, t: FieldTranslate): string =>
  fallback ? t('untouched') : [...new Set(result?.warnings.map((problem) => t('warning', { problem })))].join(' ');
