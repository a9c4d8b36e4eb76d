import { html, nothing, type PropertyDeclaration, type TemplateResult } from 'lit';
import { defined } from '../../../core/defined.ts';
import type { Edit } from '../../../core/edit.ts';
import type { OffcutError, Output, OutputFormat, Photo, Result, Source } from '../../index.ts';
import { OffcutCropper } from '../cropper/cropper.ts';
import { historyKey } from '../cropper/keys.ts';
import { emit } from '../shared/events.ts';
import { explain } from '../shared/explain.ts';
import { followLanguage } from '../shared/languages.ts';
import {
  CropperSettings,
  editProperty,
  type LoadOptions,
  ownAccessor,
  parsed,
  settingProperties,
  words,
} from '../shared/settings.ts';
import { formatBytes, type Translate, translator } from '../shared/strings.ts';
import { dial } from './dial.ts';
import { Exporter } from './exporter.ts';
import { panel } from './panels.ts';
import { styles } from './styles.ts';
import { toolbar } from './toolbar.ts';
import { type AspectPreset, TABS, type Tab, TOOLS, type Tool } from './tools.ts';

/**
 * A cropper with tools, Apply and Cancel.
 *
 * @tagname offcut-editor
 * @fires {CustomEvent} offcut-progress - Apply has made progress.
 * @fires {CustomEvent} offcut-apply - The result is ready.
 * @fires {CustomEvent} offcut-cancel - Cancel was pressed.
 * @slot photos - A row of the editor's whole width, as for a filmstrip.
 * @slot actions - In the footer, before Cancel and Apply.
 * @csspart cropper - The cropper inside.
 * @csspart toolbar - The buttons above the stage.
 * @csspart dial - The control for straightening.
 * @csspart tabs - The row of tabs.
 * @csspart panel - The open tab's controls.
 * @csspart footer - The row with Apply and Cancel.
 * @csspart summary - The size in that row.
 * @csspart button - Each button.
 * @csspart apply - The Apply button.
 * @csspart cancel - The Cancel button.
 * @cssprop --offcut-accent - The colour of Apply and of what is chosen.
 * @cssprop --offcut-on-accent - The colour of text on it.
 * @cssprop --offcut-surface - The background of the controls.
 * @cssprop --offcut-text - The colour of their text.
 * @cssprop --offcut-stage-text - The colour of text on the stage.
 */
export class OffcutEditor extends CropperSettings {
  static override styles = styles;
  static override properties = {
    ...editProperty,
    tools: parsed('tools', words),
    aspects: parsed('aspects', words),
    formats: parsed('formats', words),
    output: { attribute: false },
    chosen: ownAccessor,
    noActions: { attribute: 'no-actions', type: Boolean },
  };

  /** The tools to offer. Defaults to all. */
  declare tools?: readonly Tool[];
  /** The ratios to offer while `aspect` is unset. */
  declare aspects?: readonly AspectPreset[];
  /** The formats to offer. Defaults to JPEG, WebP and PNG. */
  declare formats?: readonly OutputFormat[];
  /** How the result is written, unless the user chooses otherwise. */
  declare output?: Output;
  /** Hides Apply and Cancel, for a page whose own buttons call `apply` and `cancel`. */
  declare noActions?: boolean;

  /** The stage inside, for its methods. Its events reach the editor, and the editor's settings reach it. */
  readonly cropper: OffcutCropper = new OffcutCropper();

  #tab: Tab | undefined;
  #chosen: Output = {};
  /** What `#state` was when the photo came. */
  #loaded = '';
  #inGesture = false;
  /** Set while Apply is under way. */
  #saving: { fraction?: number } | undefined;
  #failure: unknown;
  readonly #exporter = new Exporter(
    this.cropper,
    () => this.requestUpdate(),
    (progress) => {
      if (!this.#saving) return;
      this.#saving.fraction = progress.fraction;
      this.requestUpdate();
      emit(this, 'offcut-progress', progress);
    },
  );

  constructor() {
    super();
    followLanguage(this);
    const { cropper } = this;
    cropper.setAttribute('part', 'cropper');
    cropper.setAttribute('exportparts', 'stage,picture,shade,grid,selection,handle,notice');
    for (const name of ['status', 'input', 'history', 'gesturestart', 'gestureend', 'beforezoom']) {
      cropper.addEventListener(`offcut-${name}`, () => {
        if (name.startsWith('gesture')) this.#inGesture = name === 'gesturestart';
        if (name === 'status') this.#stop();
        if (name === 'status' && cropper.photo) this.#loaded = this.#state;
        this.#failure = undefined;
        this.requestUpdate();
      });
    }
  }

  /** The cropper's `edit`. */
  get edit(): Edit {
    return this.cropper.edit;
  }

  set edit(edit: Edit | undefined) {
    this.cropper.edit = edit;
  }

  /** What the user chose on the Output tab, over `output`, as plain JSON. A different `output` clears it. */
  get chosen(): Output {
    return structuredClone(this.#chosen);
  }

  set chosen(chosen: Output | undefined) {
    this.#chosen = defined({ ...chosen });
    this.requestUpdate();
  }

  /** Whether `edit` or `chosen` differs from what it was when the photo came. */
  get changed(): boolean {
    return !!this.cropper.photo && this.#state !== this.#loaded;
  }

  /** The cropper's `load`. */
  load(source: Source | Photo, options?: LoadOptions): Promise<void> {
    return this.cropper.load(source, options);
  }

  /** Drops the photo and frees its memory. */
  close(): void {
    this.cropper.close();
  }

  /** Does what the Apply button does: writes the result and fires `offcut-apply`. Rejects if it fails or is cancelled. */
  async apply(): Promise<Result> {
    const saving = {};
    this.#saving = saving;
    this.#failure = undefined;
    this.requestUpdate();
    try {
      const result = await this.#exporter.run(this.#output);
      if (this.#saving === saving) emit(this, 'offcut-apply', { result });
      return result;
    } catch (error) {
      if (this.#saving === saving) {
        this.#failure = error;
        emit(this, 'offcut-error', { error: error as OffcutError });
      }
      throw error;
    } finally {
      if (this.#saving === saving) this.#saving = undefined;
      this.requestUpdate();
    }
  }

  /** Does what the Cancel button does: stops any saving and fires `offcut-cancel`. The edit stays. */
  cancel(): void {
    this.#stop();
    emit(this, 'offcut-cancel', null);
  }

  /** Focuses the crop box. */
  override focus(options?: FocusOptions): void {
    this.focusControl(this.cropper, options);
  }

  /** Settings reach the cropper at once, so that a `load` in the same tick sees them. */
  override requestUpdate(name?: PropertyKey, oldValue?: unknown, options?: PropertyDeclaration): void {
    if (name && name in settingProperties) Reflect.set(this.cropper, name, Reflect.get(this, name));
    if (name === 'output' && JSON.stringify(oldValue) !== JSON.stringify(this.output)) this.#chosen = {};
    super.requestUpdate(name, oldValue, options);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#stop();
  }

  protected override render(): TemplateResult {
    const { cropper } = this;
    const t = translator(this.strings, this);
    const has = this.#has;
    const locked = this.disabled || cropper.status !== 'ready';
    const tabs = this.#tabs;
    const tab = this.#openTab;
    const choose = (output: Output): void => {
      this.chosen = { ...this.#chosen, ...output };
    };
    const model = { editor: this, t, has, chosen: this.#chosen, choose };
    const tabButton = (name: Tab): TemplateResult =>
      html`<button role="tab" id=${name} aria-selected=${name === tab} aria-controls="panel"
        tabindex=${name === tab ? 0 : -1} @click=${() => this.#open(name)}>${t(name)}</button>`;
    const apply = (): unknown => this.#saving ?? this.apply().catch(() => {});
    const actions = html`<button part="button cancel" ?disabled=${this.disabled} @click=${() => this.cancel()}>${t('cancel')}</button>
      <button class="apply" part="button apply" ?disabled=${locked} aria-disabled=${!!this.#saving} @click=${apply}>${t('apply')}</button>`;
    return html`<div class="editor ${tab ? '' : 'bare'}" role="group" aria-label=${t('editor')} @keydown=${this.#onKey}>
      <div class="work">
        <fieldset class="bar" part="toolbar" ?disabled=${locked}>${toolbar(model)}</fieldset>
        ${cropper}
        ${has('straighten') ? html`<fieldset ?disabled=${locked}>${dial(cropper, t)}</fieldset>` : nothing}
      </div>
      <div class="tabs" part="tabs" role="tablist" ?hidden=${tabs.length < 2} @keydown=${this.#onTabKey}>${tabs.map(tabButton)}</div>
      <div id="panel" part="panel" role=${tabs.length < 2 ? nothing : 'tabpanel'}
        aria-labelledby=${tabs.length < 2 ? nothing : (tab as Tab)} ?hidden=${!tab}>
        <fieldset class=${tab ?? ''} ?disabled=${locked}>${tab && panel(model, tab)}</fieldset>
      </div>
      <slot name="photos"></slot>
      <div class="footer" part="footer">
        ${this.#saving ? html`<progress aria-label=${t('saving')} value=${this.#saving.fraction ?? nothing}></progress>` : nothing}
        <p role="alert">${this.#failure ? t('saveFailed', { message: explain(this.#failure, t) }) : nothing}</p>
        <span part="summary" aria-live=${tab === 'output' ? 'polite' : 'off'}>${this.#summary(t)}</span>
        <slot name="actions"></slot>
        ${this.noActions ? nothing : actions}
      </div>
    </div>`;
  }

  protected override updated(): void {
    this.#forwardSlots();
    if (this.#saving) return;
    // Writing the file costs time and memory, so its size is measured only while the user can see and change it.
    const measures = this.#openTab === 'output' && this.cropper.photo && this.isConnected && !this.#inGesture;
    if (measures) this.#exporter.schedule(this.#output);
    else if (!this.#exporter.find(this.#output)) this.#exporter.stop();
  }

  readonly #has = (tool: Tool): boolean => (this.tools ?? TOOLS).includes(tool) && !(tool === 'aspect' && this.aspect);

  get #tabs(): Tab[] {
    return (Object.keys(TABS) as Tab[]).filter((tab) => TABS[tab].some(this.#has));
  }

  get #openTab(): Tab | undefined {
    const tabs = this.#tabs;
    return tabs.find((tab) => tab === this.#tab) ?? tabs[0];
  }

  get #output(): Output {
    return { ...this.output, ...this.#chosen };
  }

  /** Rounded, since a turn and its opposite leave dust in the last digits. */
  get #state(): string {
    const { size, format = 'auto', quality } = this.#output;
    return JSON.stringify([this.edit, size, format, quality], (_, value) =>
      typeof value === 'number' ? Math.round(value * 1e4) : value,
    );
  }

  #summary(t: Translate): string {
    const { rect } = this.cropper.edit;
    if (!rect || !this.cropper.photo) return '';
    const { result, failure } = this.#exporter.find(this.#output) ?? {};
    if (result) {
      return t('estimate', {
        width: result.width,
        height: result.height,
        bytes: formatBytes(result.blob.size, this),
      });
    }
    if (this.#openTab === 'output' && !this.#failure) return failure ? explain(failure, t) : t('estimating');
    return t('dimensions', { width: Math.round(rect.width), height: Math.round(rect.height) });
  }

  /** Only slots that have content are passed on, since an empty one would hide the cropper's own. */
  #forwardSlots(): void {
    const names = [...new Set([...this.children].map(({ slot }) => slot))].filter(
      (name) => !/^(photos|actions|)$/.test(name),
    );
    if (String(names) === String([...this.cropper.children].map(({ slot }) => slot))) return;
    this.cropper.replaceChildren(
      ...names.map((name) => Object.assign(document.createElement('slot'), { name, slot: name })),
    );
  }

  #open(tab: Tab): void {
    this.#tab = tab;
    this.requestUpdate();
  }

  #stop(): void {
    this.#saving = undefined;
    this.#exporter.stop();
    this.requestUpdate();
  }

  readonly #onTabKey = (event: KeyboardEvent): void => {
    const tabs = this.#tabs;
    const at = tabs.indexOf(this.#openTab as Tab);
    const forward = getComputedStyle(this).direction === 'rtl' ? -1 : 1;
    const index = { ArrowRight: at + forward, ArrowLeft: at - forward, Home: 0, End: -1 }[event.key];
    if (index === undefined) return;
    const tab = tabs.at(index % tabs.length) as Tab;
    event.preventDefault();
    this.#open(tab);
    this.shadowRoot?.getElementById(tab)?.focus();
  };

  readonly #onKey = (event: KeyboardEvent): void => {
    const typing = (event.target as HTMLInputElement).type === 'number';
    if (!event.defaultPrevented && !typing && !this.disabled && historyKey(this.cropper, event)) event.preventDefault();
  };
}
