import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { OffcutCropper } from '../cropper/cropper.ts';

export interface Range {
  label: string;
  min: number;
  max: number;
  step?: number;
  value: number;
  /** The value as shown and spoken. */
  text: string;
  set(value: number): void;
  /** Makes one drag one step of this cropper's history. */
  cropper?: OffcutCropper;
}

export function rangeInput({ label, min, max, step = 1, value, text, set, cropper }: Range): TemplateResult {
  const input = ({ target }: Event): void => {
    cropper?.startGesture();
    set((target as HTMLInputElement).valueAsNumber);
  };
  const end = (): void => cropper?.endGesture();
  return html`<input type="range" aria-label=${label} aria-valuetext=${text} min=${min} max=${max} step=${step}
    .value=${live(String(value))} @input=${input} @change=${end} @pointerup=${end} @blur=${end}>`;
}

export const slider = (range: Range): TemplateResult =>
  html`<label class="slider">${range.label}<span>${range.text}</span>${rangeInput(range)}</label>`;

export interface Choice {
  label: string;
  chosen: boolean;
  choose(): void;
  picture?: TemplateResult;
}

/** Radio buttons, which look like chips. */
export const choices = (name: string, legend: string, options: Choice[]): TemplateResult =>
  html`<fieldset class=${name}><legend>${legend}</legend><div class="chips">${options.map(
    ({ label, chosen, choose, picture }) =>
      html`<label><input type="radio" name=${name} .checked=${live(chosen)} @change=${choose}>${picture ?? nothing}${label}</label>`,
  )}</div></fieldset>`;
