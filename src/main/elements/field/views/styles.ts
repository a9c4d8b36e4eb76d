import { css } from 'lit';

export const styles = css`
:host { display: block; }
:host([hidden]), [hidden] { display: none !important; }
.field {
  --text: var(--offcut-text, color-mix(in srgb, CanvasText 90%, Canvas));
  --surface: var(--offcut-surface, color-mix(in srgb, Canvas 96%, #99a3b8));
  --accent: var(--offcut-accent, color-mix(in oklab, #3b74ff 78%, CanvasText));
  --danger: var(--offcut-danger, color-mix(in srgb, #e22 70%, var(--text)));
  --tint: color-mix(in srgb, var(--accent) 9%, var(--surface));
  --rule: color-mix(in srgb, var(--text) 14%, transparent);
}
.field, ul { display: grid; grid-template-columns: minmax(0, 1fr); gap: .5rem; }
ul, p { margin: 0; padding: 0; }
button { border: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
:disabled { opacity: .45; cursor: default; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
svg { width: 22px; height: 22px; fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round; }
b, small { display: block; }
b { font-weight: 600; }
small { margin-top: .125rem; color: color-mix(in srgb, var(--text) 72%, var(--surface)); font-size: .8125rem; }
.zone, li {
  display: flex;
  align-items: center;
  gap: .875rem;
  box-sizing: border-box;
  padding: .625rem;
  border: 1px solid var(--rule);
  border-radius: 14px;
  background: var(--surface);
  color: var(--text);
  font-size: .875rem;
  line-height: 1.3;
  text-align: start;
}
.zone { width: 100%; border: 1px dashed color-mix(in srgb, var(--text) 40%, transparent); }
.zone b { color: var(--accent); }
.frame { display: grid; place-items: center; flex: none; width: 4rem; height: 4rem; border-radius: 9px; }
li .frame:has(svg) { background: var(--rule); opacity: .55; }
.frame :is(canvas, img) { max-width: 4rem; max-height: 4rem; border-radius: 7px; }
.round, .frame.round :is(canvas, img) { border-radius: 50%; }
.zone .frame { background: color-mix(in srgb, var(--accent) 12%, transparent); color: var(--accent); }
.frame svg { width: 28px; height: 28px; }
.text { flex: 1; min-width: 0; overflow-wrap: anywhere; }
.text b { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.text > *, p { unicode-bidi: plaintext; }
.text > :dir(rtl), p:dir(rtl) { text-align: right; }
.actions { display: flex; }
.actions button { display: grid; place-content: center; width: 2.5rem; height: 2.5rem; padding: 0; border-radius: 9px; }
:host([data-dragging]) :is(.zone, li:only-child) { border: 1px solid var(--accent); background: var(--tint); }
@media (hover: hover) {
  .zone:enabled:hover { border-color: var(--accent); background: var(--tint); }
  .actions :enabled:hover { background: var(--rule); }
}
@media (any-pointer: coarse) { .zone small { display: none; } }
@media (max-width: 26rem) { li { gap: .625rem; } .actions button { width: 2.25rem; } }
[data-status=failed] { border-color: color-mix(in srgb, var(--danger) 55%, transparent); }
[data-status=failed] small, p { color: var(--danger); }
p { font-size: .8125rem; white-space: pre-line; overflow-wrap: anywhere; }
p:empty, .spoken { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
progress { display: block; width: 100%; height: 4px; margin-top: .375rem; overflow: hidden; appearance: none; border: 0; border-radius: 2px; background: var(--rule); }
::-webkit-progress-bar { background: none; }
::-webkit-progress-value { background: var(--accent); }
::-moz-progress-bar { background: var(--accent); }
`;
