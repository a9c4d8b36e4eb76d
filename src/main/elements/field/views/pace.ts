import type { ReactiveElement } from 'lit';

/** As many new rows as a slow phone makes and lays out in a frame or two. */
const ROWS_A_TASK = 20;

/** Lets a long list of rows grow over several tasks. */
export class Pace {
  /** Resolves when more rows have been asked for. */
  growing: Promise<void> | undefined;
  readonly #field: ReactiveElement;
  #allowed = 0;

  constructor(field: ReactiveElement) {
    this.#field = field;
  }

  /** The items that get a row for now. */
  take<Item>(items: readonly Item[]): readonly Item[] {
    if (!this.growing) this.#allowed = Math.min(items.length, this.#allowed + ROWS_A_TASK);
    if (this.#allowed < items.length) {
      this.growing ??= new Promise((resolve) => setTimeout(resolve, 16)).then(() => {
        this.growing = undefined;
        this.#field.requestUpdate();
      });
    }
    return items.slice(0, this.#allowed);
  }
}
