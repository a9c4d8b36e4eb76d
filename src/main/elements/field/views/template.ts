import { html, type TemplateResult } from 'lit';
import type { CustomViews } from './custom.ts';
import { dropZone, itemList } from './default.ts';
import type { ViewState } from './state.ts';

/** What the field's markup has around its views. */
export interface FieldFrame {
  label: string;
  refusal: string;
  announcement: string;
  picker: HTMLInputElement;
}

/** Each view is the page's own if its template has one, and else the default. */
export function fieldTemplate(state: ViewState, custom: CustomViews, frame: FieldFrame): TemplateResult {
  const empty = custom.find('empty') ? html`<slot name="empty"></slot>` : state.inviting ? dropZone(state) : '';
  return html`<div class="field" role="group" aria-label=${frame.label}>
      ${empty}${custom.find('load', 'process') ? html`<slot name="item"></slot>` : itemList(state)}
      <p part="error" role="alert">${frame.refusal}</p>
      <span class="spoken" role="status">${frame.announcement}</span>${frame.picker}
    </div>`;
}
