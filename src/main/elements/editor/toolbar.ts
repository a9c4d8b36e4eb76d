import { html, nothing, type TemplateResult } from 'lit';
import type { PanelModel } from './panels.ts';

/** Strokes on a 24 by 24 grid. */
const ICONS = {
  undo: 'M8 5 4 9l4 4M4 9h10a5 5 0 0 1 0 10h-3',
  redo: 'm16 5 4 4-4 4m4-4H10a5 5 0 0 0 0 10h3',
  rotateLeft: 'M4 11h10v9H4zM13 2l-3 3 3 3m-3-3h4a6 6 0 0 1 6 6v1',
  rotateRight: 'M10 11h10v9H10zM11 2l3 3-3 3m3-3h-4a6 6 0 0 0-6 6v1',
  flipHorizontal: 'M12 3v18M8.5 7v10H3zm7 0v10H21z',
  flipVertical: 'M3 12h18M7 8.5h10V3zm0 7h10V21z',
};

/** The buttons above the stage. */
export function toolbar({ editor: { cropper }, t, has }: PanelModel): TemplateResult {
  // A `disabled` button would drop the focus when its last step is taken.
  const button = (name: keyof typeof ICONS, act: () => void, spent = false): TemplateResult =>
    html`<button class="icon ${name}" part="button" aria-label=${t(name)} title=${t(name)} aria-disabled=${spent}
      @click=${act}><svg viewBox="0 0 24 24" aria-hidden="true"><path d=${ICONS[name]}></path></svg></button>`;
  const history = [
    button('undo', () => cropper.undo(), !cropper.undoCount),
    button('redo', () => cropper.redo(), !cropper.redoCount),
  ];
  const rotate = [button('rotateLeft', () => cropper.rotate(-90)), button('rotateRight', () => cropper.rotate(90))];
  const flip = [
    button('flipHorizontal', () => cropper.flip('horizontal')),
    button('flipVertical', () => cropper.flip('vertical')),
  ];
  const reset = html`<button part="button" @click=${() => cropper.reset()}>${t('reset')}</button>`;
  return html`${has('history') ? history : nothing}<span></span>
    ${has('rotate') ? rotate : nothing}${has('flip') ? flip : nothing}
    <span></span>${has('reset') ? reset : nothing}`;
}
