import { css } from 'lit';

// Colours are mixed from the system's, so the editor follows the page's `color-scheme`.
export const styles = css`
:host {
  --surface: var(--offcut-surface, color-mix(in srgb, Canvas 96%, #99a3b8));
  --text: var(--offcut-text, color-mix(in srgb, CanvasText 90%, Canvas));
  --accent: var(--offcut-accent, color-mix(in oklab, #3b74ff 78%, CanvasText));
  --muted: color-mix(in srgb, var(--text) 72%, var(--surface));
  --faint: color-mix(in srgb, var(--text) 7%, transparent);
  --rule: color-mix(in srgb, var(--text) 14%, transparent);
  display: block;
  height: 38rem;
  container-type: inline-size;
  overflow: hidden;
  border-radius: 14px;
  background: var(--surface);
  color: var(--text);
  font-size: .875rem;
  line-height: 1.3;
}
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
.editor { display: grid; grid-template: minmax(0, 1fr) auto auto auto / minmax(0, 1fr); height: 100%; }
[name=photos] { display: block; grid-column: 1 / -1; }
.work {
  --text: var(--offcut-stage-text, #f2f3f5);
  --faint: #8883;
  --accent: var(--offcut-focus, #8ab4ff);
  display: flex;
  flex-direction: column;
  min-height: 0;
  background: var(--offcut-stage, #111215);
  color: var(--text);
}
offcut-cropper { flex: 1; height: auto; color: inherit; }
fieldset, legend, p { min-width: 0; margin: 0; padding: 0; border: 0; }
button, input { font: inherit; color: inherit; }
button { min-height: 2.5rem; padding: 0 .875rem; border: 0; border-radius: 9px; background: none; font-weight: 500; cursor: pointer; }
@media (hover: hover) { button:where(:not([role])):hover, .chips label:hover { background: var(--faint); } }
button:disabled, button[aria-disabled=true], :disabled > .dial, #panel > :disabled { opacity: .4; pointer-events: none; }
:focus-visible, .chips label:has(:focus-visible), .dial:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: -2px; }
svg { flex: none; width: 22px; height: 22px; fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round; }
.bar { display: flex; padding: .375rem .5rem 0; }
.bar:not(:has(button)) { display: none; }
.bar span { flex: 1; }
.icon { display: grid; place-content: center; flex: 0 1 2.5rem; min-width: 1.5rem; padding: 0; }
:is(.undo, .redo):dir(rtl) { scale: -1 1; }
.dial {
  position: relative;
  width: min(22rem, 90%);
  margin: .375rem auto .625rem;
  border-radius: 9px;
  text-align: center;
  direction: ltr;
  cursor: ew-resize;
  touch-action: pan-y;
  -webkit-user-select: none;
  user-select: none;
}
.dial input { position: absolute; inset: 0; width: 100%; height: 100%; opacity: 0; pointer-events: none; }
.dial svg {
  --fade: linear-gradient(90deg, #0000, #000 35% 65%, #0000);
  display: block;
  width: 100%;
  height: 20px;
  margin-top: 4px;
  stroke-width: 1;
  -webkit-mask: var(--fade);
  mask: var(--fade);
}
.needle { stroke: var(--accent); stroke-width: 2.5; }
.tabs { display: flex; padding: 0 .5rem; border-bottom: 1px solid var(--rule); }
.tabs button { flex: 1; min-height: 2.875rem; border-radius: 0; color: var(--muted); }
.tabs [aria-selected=true] { color: var(--text); box-shadow: inset 0 -2px var(--accent); }
#panel { max-height: 10rem; padding: .875rem 1rem; overflow: auto; }
.tabs:not([hidden]) + #panel { height: 10rem; }
#panel > fieldset { display: grid; gap: .875rem 1.25rem; }
:where(#panel) > .adjust { grid-template-columns: 1fr 1fr; }
legend { margin-bottom: .5rem; }
legend, .slider { font-weight: 500; }
.chips { display: flex; gap: .375rem; overflow-x: auto; scrollbar-width: none; }
.chips label {
  position: relative;
  display: flex;
  flex: 1 0 auto;
  align-items: center;
  justify-content: center;
  gap: .25rem;
  min-height: 2.25rem;
  padding: 0 .625rem;
  border: 1px solid var(--rule);
  border-radius: 9px;
  font-size: .8125rem;
}
.chips input { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0; cursor: pointer; }
.chips label:has(:checked) { border-color: var(--accent); background: color-mix(in srgb, var(--accent) 10%, transparent); color: var(--accent); }
.slider { display: grid; grid-template-columns: 1fr auto; gap: .125rem; }
.slider input { grid-column: span 2; width: 100%; height: 1.5rem; margin: 0; appearance: none; border-radius: 9px; background: none; cursor: pointer; }
::-webkit-slider-runnable-track { height: 4px; border-radius: 2px; background: var(--rule); outline: 1px solid #0000; }
::-moz-range-track { height: 4px; border-radius: 2px; background: var(--rule); outline: 1px solid #0000; }
::-webkit-slider-thumb { appearance: none; width: 18px; height: 18px; margin-top: -7px; border: 5px solid var(--accent); border-radius: 50%; background: var(--surface); }
::-moz-range-thumb { width: 8px; height: 8px; border: 5px solid var(--accent); border-radius: 50%; background: var(--surface); }
.slider span, .footer span, .fields label { color: var(--muted); font-weight: 400; }
span, input { font-variant-numeric: tabular-nums; }
.footer span, .slider span { unicode-bidi: plaintext; }
.fields { display: grid; grid-template-columns: repeat(4, 1fr); gap: .5rem; font-size: .8125rem; }
.fields input { width: 100%; height: 2.25rem; margin-top: .25rem; padding: 0 .5rem; border: 1px solid var(--rule); border-radius: 9px; background: var(--faint); color: var(--text); }
@media (any-pointer: coarse) { .fields input { font-size: 16px; } }
.footer { position: relative; display: flex; flex-wrap: wrap; align-items: center; gap: 0 .5rem; padding: .75rem 1rem; border-top: 1px solid var(--rule); }
.footer span { flex: 1; font-size: .8125rem; }
.footer p:not(:empty) { margin-bottom: .5rem; }
.footer p { width: 100%; color: color-mix(in srgb, #e22 70%, var(--text)); }
.footer .apply { padding: 0 1.25rem; background: var(--accent); color: var(--offcut-on-accent, Canvas); font-weight: 600; }
progress { position: absolute; inset: -2px 0 auto; width: 100%; height: 3px; appearance: none; border: 0; background: var(--rule); }
::-webkit-progress-bar { background: none; }
::-webkit-progress-value { background: var(--accent); }
::-moz-progress-bar { background: var(--accent); }
@media (forced-colors: active) { .chips label:has(:checked), [aria-selected=true], .apply { border: 3px solid Highlight; } }
@container (min-width: 44rem) {
  .editor:not(.bare) { grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr) 19rem; }
  .editor:not(.bare) .work { grid-row: 1 / 4; }
  .editor:not(.bare) .footer { grid-area: 3 / 2; }
  .editor:not(.bare) .footer span { flex: 100%; min-height: 1.75rem; }
  .editor:not(.bare) .footer button { flex: 1; }
  .editor #panel { grid-area: 2 / 2; height: auto !important; max-height: none; padding-block: 1.125rem; }
  #panel > fieldset { grid-template-columns: 1fr; }
  #panel > :not(.adjust) { gap: 1.375rem; }
  .chips { display: grid; grid-template-columns: repeat(4, 1fr); }
  .size .chips, .fields { grid-template-columns: 1fr 1fr; }
  .aspect label { flex-direction: column; padding: .5rem 0; font-size: .75rem; }
}
`;
