import { css } from 'lit';
import { race } from '../../client/signals.ts';
import type { Edit, Output, Result } from '../../index.ts';
import { OffcutEditor } from '../editor/editor.ts';
import type { Tool } from '../editor/tools.ts';
import { onEscape } from '../shared/modal.ts';
import { settingProperties } from '../shared/settings.ts';
import { adoptSheets } from '../shared/sheets.ts';
import type { Applied } from './model/means.ts';
import type { FieldOptions } from './options.ts';
import type { Recipe } from './recipe.ts';
import { fieldTranslator } from './strings.ts';

const TOOLS: Tool[] = ['aspect', 'rotate', 'flip', 'straighten', 'history', 'reset'];
/** What happens in the dialog is no change to the form, and nothing for a modal around the field to act on. */
const KEPT_INSIDE = 'input keydown click drop offcut-input offcut-change offcut-error offcut-status'.split(' ');
/** To a modal of the page, a dialog in the body is outside: a press there would close it, and scrolling is locked. */
const KEPT_FROM_BODY = ['pointerdown', 'wheel', 'touchmove'];

const styles = css`
:host { display: contents; }
dialog {
  width: min(60rem, 100% - 2rem);
  height: min(44rem, 100% - 2rem);
  max-width: none;
  max-height: none;
  padding: 0;
  overflow: hidden;
  overscroll-behavior: contain;
  border: 0;
  border-radius: 14px;
  background: none;
  box-shadow: 0 0 0 1px #8884, 0 24px 64px #0007;
  pointer-events: auto;
}
dialog::backdrop { background: #0009; }
offcut-editor { height: 100%; border-radius: 0; }
@media (max-width: 36rem), (max-height: 30rem) { dialog { width: 100%; height: 100%; border-radius: 0; } }
@media (prefers-reduced-motion: no-preference) { dialog { animation: appear .15s ease-out; } }
@keyframes appear { from { opacity: 0; } }
`;

/** What a dialog is to do. */
export interface DialogRequest {
  /** Where the dialog goes, and inherits its looks from. */
  parent: ParentNode;
  file: File;
  /** The edit to go on from. */
  edit?: Edit;
  options: FieldOptions;
  recipe: Recipe;
  output: Output;
  /** Aborting closes the dialog, as Cancel does, or takes it out of the queue. */
  signal?: AbortSignal;
}

function createEditor({ options, recipe: { start }, output }: DialogRequest): OffcutEditor {
  const editor = new OffcutEditor();
  for (const name of Object.keys(settingProperties)) {
    if (name !== 'src' && name !== 'disabled') Reflect.set(editor, name, Reflect.get(options, name));
  }
  editor.setAttribute('part', 'editor');
  return Object.assign(editor, {
    aspect: start.aspect,
    shape: start.shape,
    initialCrop: options.initialCrop ?? (start.position === 'attention' ? 'attention' : undefined),
    tools: options.tools ?? TOOLS,
    aspects: options.aspects,
    output,
  });
}

/** Resolves when every dialog that was asked for so far has closed. */
let queue: Promise<unknown> = Promise.resolve();

/**
 * Shows the editor in a modal dialog until Apply or Cancel, once the dialogs before it have closed. Rejects if the photo
 * cannot be opened.
 */
export function editInDialog(request: DialogRequest): Promise<Applied> {
  const before = queue;
  const open = (): Promise<Applied> => openDialog(request);
  const closed = (request.signal ? race(before, request.signal) : before).then(open, open);
  queue = closed.catch(() => {}).then(() => before);
  return closed;
}

function openDialog(request: DialogRequest): Promise<Applied> {
  const { parent, file, edit, options, signal } = request;
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return resolve({ edit });
    const editor = createEditor(request);
    const host = document.createElement('div');
    const dialog = document.createElement('dialog');
    const root = host.attachShadow({ mode: 'open' });
    host.setAttribute('exportparts', 'dialog,editor');
    dialog.setAttribute('part', 'dialog');
    root.appendChild(dialog).append(editor);

    const keep = (event: Event): void => event.stopPropagation();
    // The browser still closes the dialog.
    const stopListening = onEscape(parent, keep);
    const close = (): void => {
      stopListening();
      signal?.removeEventListener('abort', cancel);
      editor.close();
      dialog.close();
      host.remove();
    };
    const finish = (result?: Result): void => {
      resolve({ edit: editor.cropper.photo ? editor.edit : edit, result });
      close();
    };
    const cancel = (): void => finish();
    for (const name of KEPT_INSIDE) dialog.addEventListener(name, keep);
    if (parent === document.body)
      for (const name of KEPT_FROM_BODY) dialog.addEventListener(name, keep, { passive: true });
    editor.addEventListener('offcut-apply', ({ detail }) => finish(detail.result));
    editor.addEventListener('offcut-cancel', cancel);
    dialog.addEventListener('close', cancel);
    signal?.addEventListener('abort', cancel);
    const show = async (): Promise<void> => {
      parent.append(host);
      adoptSheets(root, [styles]);
      const label = (): void =>
        dialog.setAttribute('aria-label', fieldTranslator(options.strings, host)('editItem', { filename: file.name }));
      label();
      dialog.showModal();
      editor.addController({
        // A page that drops the dialog, as Turbo does with the body, must not hold up the queue.
        hostDisconnected: cancel,
        // The locale may come while the dialog is open.
        hostUpdated: label,
      });
      await editor.load(file, { edit });
      editor.focus();
    };
    show().catch((error) => {
      reject(error);
      close();
    });
  });
}
