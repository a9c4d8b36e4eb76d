import { html, nothing, type TemplateResult } from 'lit';
import { explain } from '../shared/explain.ts';
import { bytesIn } from '../shared/strings.ts';
import type { Model } from './model.ts';

/** What the footer shows besides the outcome. */
export interface Footer {
  saving: { fraction?: number } | undefined;
  /** Why Apply failed. */
  failure: unknown;
  /** Set while the file is written to learn its bytes, with the reason if that failed. */
  measuring: { failure?: Error } | undefined;
  apply(): void;
}

function summary({ outcome, t }: Model, { failure, measuring }: Footer): string {
  if (!outcome) return '';
  const { width, height, result, atMost } = outcome;
  const job = failure ? undefined : measuring;
  if (job?.failure) return explain(job.failure, t);
  const bytes = result ? bytesIn(t.language, result.blob.size) : job && t('estimating');
  return t(atMost ? 'atMost' : bytes ? 'estimate' : 'dimensions', { width, height, bytes });
}

export function footer(model: Model, state: Footer): TemplateResult {
  const { editor, outcome, t } = model;
  const { saving, failure } = state;
  const actions = html`<div class="actions">
    <button part="button cancel" ?disabled=${editor.disabled} @click=${() => editor.cancel()}>${t('cancel')}</button>
    <button class="apply" part="button apply" ?disabled=${editor.disabled || !outcome} aria-disabled=${!!saving}
      @click=${state.apply}>${t('apply')}</button>
  </div>`;
  return html`<div class="footer" part="footer">
    ${saving ? html`<progress aria-label=${t('saving')} value=${saving.fraction ?? nothing}></progress>` : nothing}
    <p role="alert">${failure ? t('saveFailed', { message: explain(failure, t) }) : nothing}</p>
    <span part="summary" aria-live=${state.measuring ? 'polite' : 'off'}><bdi>${summary(model, state)}</bdi></span>
    <slot name="actions"></slot>
    ${editor.noActions ? nothing : actions}
  </div>`;
}
