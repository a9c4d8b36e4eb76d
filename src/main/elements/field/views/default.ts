import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { formatBytes } from '../../shared/strings.ts';
import { type Action, noteOf, type ShownItem, type ViewState } from './state.ts';

/** Strokes on a 24 by 24 grid. */
const ICONS = {
  photo: 'M20 12v6a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2h6M4 16l5-5 8 9m-3-3.5 2.5-2.5 3.5 3.5M18 3v6m-3-3h6',
  picture: 'M6 4h12a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2M4 16l5-5 8 9m-3-3.5 2.5-2.5 3.5 3.5',
  edit: 'M7 3v14h14M3 7h14v14',
  browse: 'M4 8h15l-4-4m5 12H5l4 4',
  remove: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13',
  retry: 'M19.5 13A7.5 7.5 0 1 1 17 6.5L20 9m0-5v5h-5',
  cancel: 'm6 6 12 12M18 6 6 18',
};

const icon = (name: keyof typeof ICONS): TemplateResult =>
  html`<svg viewBox="0 0 24 24" aria-hidden="true"><path d=${ICONS[name]}></path></svg>`;

export const dropZone = ({ multiple, disabled, t, act }: ViewState): TemplateResult =>
  html`<button class="zone" part="dropzone" ?disabled=${disabled} @click=${() => act('browse')}>
    <span class="frame">${icon('photo')}</span>
    <span><b>${t(multiple ? 'chooseMany' : 'choose')}</b> <small>${t(multiple ? 'dropHintMany' : 'dropHint')}</small></span>
  </button>`;

function detailOf(item: ShownItem, { field, t }: ViewState): string {
  const { status, waiting, error, result, edit, file, key } = item;
  if (status !== 'ready') return t(waiting ?? status, { problem: error });
  const { width = 0, height = 0 } = result ?? edit?.rect ?? {};
  const bytes = formatBytes(file?.size ?? 0, field);
  const size = edit ? t('estimate', { width: Math.round(width), height: Math.round(height), bytes }) : bytes;
  return key === undefined ? size : `${size} · ${t('uploaded')}`;
}

function row(item: ShownItem, state: ViewState): TemplateResult {
  const { multiple, round, disabled, t, act } = state;
  const { filename, status, busy, stopped, thumbnail } = item;
  const note = noteOf(item, t);
  const button = (action: Exclude<Action, 'reset'>): TemplateResult => {
    const label = t(action === 'browse' ? 'replaceItem' : `${action}Item`, { filename });
    return html`<button part="button ${action}" aria-label=${label} title=${label} ?disabled=${disabled}
      @click=${() => act(action, item)}>${icon(action)}</button>`;
  };
  return html`<li part="item" data-status=${status}>
    <span class="frame ${round ? 'round' : ''}" part="thumbnail" aria-hidden="true">${thumbnail ?? icon('picture')}</span>
    <span class="text">
      <b part="filename">${filename}</b>
      <small part="detail">${detailOf(item, state)}</small>
      <small part="note" ?hidden=${!note}>${note}</small>
      ${busy ? html`<progress part="progress" aria-label=${filename} value=${item.progress}></progress>` : nothing}
    </span>
    <span class="actions">
      ${stopped ? button('retry') : nothing}${thumbnail || busy ? button('edit') : nothing}
      ${multiple || stopped || busy ? nothing : button('browse')}${button(status === 'uploading' ? 'cancel' : 'remove')}
    </span>
  </li>`;
}

export const itemList = (state: ViewState): TemplateResult =>
  html`<ul part="list" ?hidden=${state.items.length === 0}>${repeat(
    state.items,
    (item) => item,
    (item) => row(item, state),
  )}</ul>`;
