import { html, type PropertyDeclaration, type PropertyValues, type TemplateResult } from 'lit';
import { defined } from '../../../core/defined.ts';
import { invalid } from '../../../core/rules.ts';
import { is } from '../../client/kinds.ts';
import { race } from '../../client/signals.ts';
import { type Edit, OffcutError } from '../../index.ts';
import { emit } from '../shared/events.ts';
import { editInDialog, keep } from './dialog.ts';
import { formValue } from './entries.ts';
import { FormControl, type Problem } from './form-control.ts';
import { Intake } from './intake.ts';
import { type FieldItem, Item, type ItemHost } from './model/item.ts';
import { defaultsWatchers, type FieldOptions, FieldSettings, withDefaults } from './options.ts';
import { openPicker, setUpPicker, takeFiles } from './picker.ts';
import { admit, recipeOf } from './recipe.ts';
import { type FieldTranslate, fieldTranslator } from './strings.ts';
import { CustomViews } from './views/custom.ts';
import { ACTIONS, type Action, dropZone, itemList, type ViewModel } from './views/default.ts';
import { styles } from './views/styles.ts';
import { firstOutput, pipelineOf } from './work.ts';
import { FOLLOWED, takeOver, wrappedInput, wrappedOptions } from './wrapped.ts';

/** A photo on its way into the field, or an item that is being edited again. */
interface Draft {
  item: Item;
  edit?: Edit;
  /** Goes in without the dialog. */
  automatic?: boolean;
}

const FOCUSABLE = ':is(button, a[href], [tabindex]):not(:disabled, [hidden])';
/** A form reads these from the attributes, perhaps in the very tick in which they are set. */
const REFLECTED: unknown[] = ['name', 'required', 'disabled'];

/**
 * A form field whose value is a cropped photo.
 *
 * @tagname offcut-input
 * @fires {Event} change - A photo has become ready, or was removed.
 * @fires {Event} input - Just before `change`.
 * @fires {CustomEvent} offcut-item - A photo has a new status, or has made progress.
 * @fires {CustomEvent} offcut-remove - A photo was removed.
 * @fires {CustomEvent} offcut-error - A photo was refused, or its crop or upload has failed.
 * @csspart dropzone - The button that asks for a photo.
 * @csspart list - The list of photos.
 * @csspart item - A photo's row.
 * @csspart thumbnail - The picture in a row.
 * @csspart filename - The name in a row.
 * @csspart detail - The size or status in a row.
 * @csspart progress - The bar in a row.
 * @csspart button - Each button of a row.
 * @csspart error - Why a file was refused.
 * @csspart dialog - The modal dialog.
 * @csspart editor - The editor in it.
 * @cssprop --offcut-accent - The colour of the prompt, of progress and of focus.
 * @cssprop --offcut-surface - The background.
 * @cssprop --offcut-text - The colour of text.
 * @cssprop --offcut-danger - The colour of errors.
 */
export class OffcutInput extends FormControl {
  static override styles = styles;

  #items: Item[] = [];
  #refusal = '';
  #announcement = '';
  #disabledByForm = false;
  /** Lasts while a draft is being read or edited. */
  #opening: AbortController | undefined;
  /** With no `#opening`, it is waiting for the field to be in the document again. */
  #draft: Draft | undefined;
  readonly #picker = document.createElement('input');
  readonly #views = new CustomViews(this);
  readonly #refresh = (): void => {
    this.syncForm();
    this.requestUpdate();
  };
  readonly #observer = new MutationObserver((records) => {
    // The field's own views change under it too.
    if (records.some(({ type, target }) => type === 'childList' || target === wrappedInput(this))) this.#adopt();
  });
  readonly #itemHost: ItemHost = {
    options: () => this.#options,
    onProgress: (item) => {
      this.requestUpdate();
      emit(this, 'offcut-item', { item });
    },
    onStatus: (item) => {
      const { status, filename, error } = item;
      if (status === 'ready') this.#announcement = this.#t('itemReady', { filename });
      if (error) this.#announcement = this.#t('refused', { filename, message: error.message });
      this.#refresh();
      emit(this, 'offcut-item', { item });
      if (error) emit(this, 'offcut-error', { error });
      if (status === 'ready') this.#reportChange();
    },
  };

  constructor() {
    super();
    const isOpen = (): boolean => !this.#disabled && !this.#opening;
    new Intake(this, isOpen, (files) => this.add(files));
    this.addEventListener('click', this.#onClick);
    this.addEventListener('change', this.#onPick, true);
    this.addEventListener('input', this.#onPick, true);
    this.#picker.addEventListener('change', () => this.add(takeFiles(this.#picker)));
    this.#picker.addEventListener('click', (event) => event.stopPropagation());
  }

  /** The photos in the field, the current image among them. */
  get items(): readonly FieldItem[] {
    return [...this.#items];
  }

  /** The files that are sent, one for each photo that has its crop. */
  get files(): File[] {
    return this.#items.flatMap(({ file }) => file ?? []);
  }

  /** The name of the first file. As on a native input, it can be set only to an empty string, which empties the field. */
  get value(): string {
    return this.files[0]?.name ?? '';
  }

  set value(value: string) {
    if (value) throw invalid('The value can be set only to an empty string. Use add() for a file, or src for a URL.');
    this.#clear([]);
  }

  /** Opens the file picker. Browsers allow that only on a click or key press. */
  showPicker(): void {
    if (this.#disabled || this.#opening) return;
    const options = this.#options;
    openPicker(setUpPicker(this.#picker, options), pipelineOf(options));
  }

  /**
   * Takes files as if the user had chosen them. Resolves when each is ready, has failed or was given up; it never
   * rejects for a bad photo, since the field shows the fault and fires `offcut-error`.
   */
  async add(files: File | Iterable<File>): Promise<void> {
    const list = is(files, 'Blob', 'File') ? [files] : [...(files ?? [files])];
    if (!list.every((file) => is(file, 'File'))) throw invalid('add takes a File, or a list of them.');
    if (!list[0]) return;
    const { multiple, noDialog } = this.#options;
    const maxFiles = this.#capacity;
    if (!multiple) return this.#open({ item: new Item(this.#itemHost, list[0]), automatic: noDialog });
    const added = list
      .slice(0, Math.max(0, maxFiles - this.#items.length))
      .map((file) => new Item(this.#itemHost, file));
    this.#items = [...this.#items, ...added];
    this.#refusal = '';
    if (added.length < list.length)
      this.#refuse(new OffcutError('limit-exceeded', this.#t('tooMany', { count: maxFiles })));
    await Promise.all(added.map((item) => item.resume()));
  }

  /** Opens the editor on a photo's original and its last edit. Resolves as `add` does. */
  async editItem(item: FieldItem | undefined = this.#items[0]): Promise<void> {
    const own = this.#items.find((other) => other === item);
    if (own) await this.#open({ item: own, edit: own.edit });
  }

  /** Removes a photo, and stops any work on it. */
  removeItem(item: FieldItem | undefined = this.#items[0]): void {
    if (!item || !this.#items.includes(item as Item)) return;
    this.#announcement = this.#t('itemRemoved', { filename: item.filename });
    if (this.#draft?.item === item) this.#closeDraft();
    this.#refusal = '';
    this.#setItems(this.#items.filter((other) => other !== item));
    emit(this, 'offcut-remove', { item });
    this.#reportChange();
  }

  /** Goes back to the image of `src`, or to nothing, as resetting the form does. */
  reset(): void {
    this.#clear(this.src ? [new Item(this.#itemHost, this.src)] : []);
  }

  /** Focuses the field's first button. */
  override focus(options?: FocusOptions): void {
    this.#firstControl?.focus(options);
  }

  /** @internal */
  formResetCallback(): void {
    this.reset();
  }

  /** @internal */
  formDisabledCallback(disabled: boolean): void {
    this.#disabledByForm = disabled;
    if (disabled) this.#closeDraft();
    this.requestUpdate();
  }

  /** @internal */
  override requestUpdate(name?: PropertyKey, oldValue?: unknown, options?: PropertyDeclaration): void {
    super.requestUpdate(name, oldValue, options);
    if (name === undefined || Object.is(oldValue, Reflect.get(this, name))) return;
    if (REFLECTED.includes(name)) this.#reflect(name as string, Reflect.get(this, name));
    if (name === 'src') this.#showCurrent();
    this.syncForm();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    defaultsWatchers.add(this.#refresh);
    this.#observer.observe(this, { childList: true, subtree: true, attributeFilter: FOLLOWED });
    this.#adopt();
    for (const item of this.#items) item.resume();
    this.#reopen();
  }

  /** A detached field runs no work, but keeps its photos and any open edit for when it is attached again. */
  override disconnectedCallback(): void {
    super.disconnectedCallback();
    defaultsWatchers.delete(this.#refresh);
    this.#observer.disconnect();
    this.#opening?.abort();
    // A field that is only being moved is back by then, and its uploads are not sent twice.
    queueMicrotask(() => {
      if (!this.isConnected) for (const item of this.#items) item.suspend();
    });
  }

  protected override formState(): { value: FormData | null; problem?: Problem; anchor?: HTMLElement } {
    if (this.#disabled) return { value: null };
    return { value: formValue(this.#items, this.#options), problem: this.#problem, anchor: this.#firstControl };
  }

  protected override update(changed: PropertyValues): void {
    const focused = this.matches(':focus-within');
    super.update(changed);
    if (this.isConnected) this.#views.show(this.#model);
    this.syncForm();
    // The focused button may have gone with its view.
    if (focused && !this.matches(':focus-within')) this.focus();
  }

  protected override render(): TemplateResult {
    const model = this.#model;
    const labels = [...this.labels, ...(wrappedInput(this)?.labels ?? [])];
    const label = this.getAttribute('aria-label') ?? labels.map(({ textContent }) => textContent?.trim()).join(' ');
    const empty = this.#views.find('empty') ? html`<slot name="empty"></slot>` : model.inviting ? dropZone(model) : '';
    return html`<div class="field" role="group" aria-label=${label}>
      ${empty}${this.#views.find('load', 'process') ? html`<slot name="item"></slot>` : itemList(model)}
      <p part="error" role="alert">${this.#refusal}</p>
      <span class="spoken" role="status">${this.#announcement}</span>${setUpPicker(this.#picker, this.#options)}
    </div>`;
  }

  get #options(): FieldOptions {
    const names = [...FieldSettings.elementProperties.keys()];
    const own: FieldOptions = Object.fromEntries(names.map((name) => [name, Reflect.get(this, name)]));
    const options = withDefaults({ ...wrappedOptions(wrappedInput(this)), ...defined(own, null) });
    const posted = [...this.attributes].flatMap(({ name, value }) =>
      /^post-./.test(name) ? [[name.slice(5), value]] : [],
    );
    return { ...options, src: this.src, fields: { ...options.fields, ...Object.fromEntries(posted) } };
  }

  get #t(): FieldTranslate {
    return fieldTranslator(this.#options.strings);
  }

  get #disabled(): boolean {
    return this.#disabledByForm || !!this.#options.disabled;
  }

  /** How many photos the field can hold. */
  get #capacity(): number {
    const { multiple, maxFiles } = this.#options;
    return multiple ? maxFiles || Infinity : 1;
  }

  get #model(): ViewModel {
    const { multiple = false, shape } = this.#options;
    const inviting = this.#items.length < this.#capacity;
    return {
      field: this,
      items: this.#items,
      inviting,
      multiple,
      round: shape === 'circle',
      disabled: this.#disabled,
      t: this.#t,
      act: this.#act,
    };
  }

  get #firstControl(): HTMLElement | undefined {
    const custom = this.querySelector<HTMLElement>(`[slot]${FOCUSABLE}, [slot] ${FOCUSABLE}`);
    return custom ?? this.shadowRoot?.querySelector<HTMLElement>(FOCUSABLE) ?? undefined;
  }

  get #problem(): Problem | undefined {
    const stopped = this.#items.find((item) => item.stopped);
    if (stopped) return ['badInput', this.#t('unfinished', { filename: stopped.filename })];
    if (this.#opening || this.#items.some(({ busy }) => busy)) return ['badInput', this.#t('busy')];
    return this.#options.required && this.#items.length === 0 ? ['valueMissing', this.#t('valueMissing')] : undefined;
  }

  #reflect(name: string, value: unknown): void {
    if (typeof value !== 'string') this.toggleAttribute(name, !!value);
    else if (this.getAttribute(name) !== value) this.setAttribute(name, value);
  }

  /** Follows the field's children: a template, or a file input that may already hold a choice. */
  #adopt(): void {
    const input = wrappedInput(this);
    if (input) takeOver(this, input);
    if (input?.files?.length) this.add(takeFiles(input));
    this.#refresh();
  }

  /** A new `src` takes the place of the old one, but never of a photo that the user chose. */
  #showCurrent(): void {
    const chosen = this.#items.filter(({ status }) => status !== 'current');
    const shown = this.src && (chosen.length === 0 || this.#options.multiple);
    this.#setItems(shown ? [new Item(this.#itemHost, this.src as string), ...chosen] : chosen);
  }

  #setItems(items: Item[]): void {
    for (const item of this.#items) if (!items.includes(item)) item.dispose();
    this.#items = items;
    this.#refresh();
  }

  /** Keeps only these items, and forgets any draft and refusal. */
  #clear(items: Item[]): void {
    this.#closeDraft();
    this.#refusal = '';
    this.#setItems(items);
  }

  #closeDraft(): void {
    this.#opening?.abort();
    this.#opening = this.#draft = undefined;
  }

  #reopen(): void {
    if (this.#draft && !this.#opening && this.isConnected) this.#open(this.#draft);
  }

  /** Brings a draft into the field. Until it is applied, the field keeps what it had. */
  async #open(draft: Draft): Promise<void> {
    const opening = new AbortController();
    const { signal } = opening;
    this.#closeDraft();
    this.#opening = opening;
    this.#draft = draft;
    this.#refusal = '';
    this.#refresh();
    if (!this.isConnected && !draft.automatic) opening.abort();
    let work: (() => Promise<void>) | undefined;
    try {
      work = await this.#prepare(draft, signal);
    } catch (error) {
      if (!signal.aborted) this.#refuse(error as OffcutError, draft.item.filename);
    }
    if (this.#opening !== opening) return;
    this.#opening = undefined;
    this.#refresh();
    if (signal.aborted) return this.#reopen();
    this.#draft = undefined;
    if (!work) return;
    const { item } = draft;
    if (!this.#items.includes(item)) this.#setItems(this.#options.multiple ? [...this.#items, item] : [item]);
    await work();
  }

  /** Checks a draft and lets the user edit it. Returns the work that is left, or nothing after Cancel. */
  async #prepare(draft: Draft, signal: AbortSignal): Promise<(() => Promise<void>) | undefined> {
    const { item } = draft;
    const options = this.#options;
    const recipe = recipeOf(options);
    const chosen = item.original ?? (await item.fetchCurrent(signal));
    if (item.original) await admit(chosen, recipe, signal, options.pipeline);
    const file = await race(keep(chosen), signal);
    if (draft.automatic) return () => item.apply(file, { edit: undefined });
    const output = firstOutput(file, recipe);
    const outcome = await editInDialog({
      parent: this.renderRoot,
      file,
      edit: draft.edit,
      options,
      recipe,
      output,
      signal,
    });
    draft.edit = outcome.edit;
    return outcome.result && (() => item.apply(file, outcome));
  }

  #refuse(error: OffcutError, filename?: string): void {
    const { message } = error;
    this.#refusal = filename === undefined ? message : this.#t('refused', { filename, message });
    this.requestUpdate();
    emit(this, 'offcut-error', { error });
  }

  #reportChange(): void {
    this.dispatchEvent(new Event('input', { bubbles: true, composed: true }));
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }

  readonly #act = (action: Action, item?: Item): void => {
    if (this.#disabled) return;
    if (action === 'browse') this.showPicker();
    else if (action === 'edit') this.editItem(item);
    else if (action === 'remove') this.removeItem(item);
    else if (action !== 'reset') item?.[action]();
    else {
      this.reset();
      this.#reportChange();
    }
  };

  readonly #onClick = (event: MouseEvent): void => {
    const target = event.composedPath()[0] as Element;
    // A label passes its click to the field itself, or to the wrapped input.
    const labelled = target === this || target === wrappedInput(this);
    const control = (event.target as Element).closest(ACTIONS.map((name) => `[data-${name}]`).join());
    const inView = control && control !== this && this.contains(control);
    const action = labelled ? 'browse' : inView && ACTIONS.find((name) => control.hasAttribute(`data-${name}`));
    if (!action || event.defaultPrevented) return;
    // A template's button with no `type` would submit the form.
    event.preventDefault();
    if (labelled) this.focus();
    this.#act(action, this.#views.itemAt(event.target as Node));
  };

  /** A script or a test may put files straight into the wrapped input. */
  readonly #onPick = (event: Event): void => {
    const source = event.composedPath()[0];
    if (source !== wrappedInput(this) && (source !== this.#picker || event.type !== 'input')) return;
    event.stopImmediatePropagation();
    if (event.type === 'change') this.#adopt();
  };
}
