import type { ReactiveController, ReactiveElement } from 'lit';

/** Files that are dropped on a field, or pasted while it has the focus or the pointer. */
export class Intake implements ReactiveController {
  readonly #field: ReactiveElement;
  readonly #isOpen: () => boolean;
  readonly #take: (files: File[]) => void;

  constructor(field: ReactiveElement, isOpen: () => boolean, take: (files: File[]) => void) {
    this.#field = field;
    this.#isOpen = isOpen;
    this.#take = take;
    field.addController(this);
    for (const name of ['dragenter', 'dragover', 'dragleave', 'drop'] as const)
      field.addEventListener(name, this.#onDrag);
  }

  /** Firefox and Safari send a paste to the body, and not to a focused button. */
  hostConnected(): void {
    document.addEventListener('paste', this.#onPaste);
  }

  hostDisconnected(): void {
    document.removeEventListener('paste', this.#onPaste);
  }

  readonly #onDrag = (event: DragEvent): void => {
    const { type, dataTransfer, target } = event;
    if (!dataTransfer?.types.includes('Files')) return;
    // Even a refused file must not replace the page, and the form with it.
    event.preventDefault();
    const inZone = !this.#field.querySelector('[data-drop]') || (target as Element).closest('[data-drop]');
    const welcome = this.#isOpen() && !!inZone;
    dataTransfer.dropEffect = welcome ? 'copy' : 'none';
    this.#field.toggleAttribute('data-dragging', welcome && type !== 'drop' && type !== 'dragleave');
    if (welcome && type === 'drop') this.#take([...dataTransfer.files]);
  };

  readonly #onPaste = (event: ClipboardEvent): void => {
    const files = [...(event.clipboardData?.files ?? [])];
    const aimed = this.#field.matches(document.activeElement === document.body ? ':hover' : ':focus-within');
    if (files.length === 0 || !aimed || event.defaultPrevented || !this.#isOpen()) return;
    event.preventDefault();
    this.#take(files);
  };
}
