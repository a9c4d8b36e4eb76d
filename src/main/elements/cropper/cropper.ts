import type { PropertyValues, TemplateResult } from 'lit';
import type { CropState } from '../../../core/cropper/constraints.ts';
import { centreOf } from '../../../core/cropper/geometry.ts';
import { redo, undo } from '../../../core/cropper/history.ts';
import { resizeCrop } from '../../../core/cropper/resize.ts';
import {
  createState,
  fillCrop,
  fitCrop,
  flipPicture,
  moveCrop,
  rotatePicture,
  setAspect,
  straightenPicture,
  tiltOf,
  toEdit,
  toFractions,
} from '../../../core/cropper/state.ts';
import { frame, type Stage } from '../../../core/cropper/view.ts';
import type { Edit, Point, Rect, Shape, Size } from '../../../core/edit.ts';
import { checkOptions } from '../../../core/options.ts';
import { type CallOptions, OffcutError, type Output, open, type Photo, type Result, type Source } from '../../index.ts';
import { emit, type Status } from '../shared/events.ts';
import { CropperSettings, editProperty, type LoadOptions, settingProperties } from '../shared/settings.ts';
import { finite } from './checks.ts';
import { findStart, initialState } from './initial.ts';
import { pressKey } from './keys.ts';
import { Pointers } from './pointers.ts';
import { sceneOf } from './scene.ts';
import { Screen } from './screen.ts';
import { Session, type SessionHost } from './session.ts';
import { styles } from './styles.ts';
import { stageTemplate } from './template.ts';

const PADDING = 24;
/** Stands in until the element has been laid out. */
const UNKNOWN_SIZE = { width: 800, height: 600 };

const isPhoto = (source: Source | Photo): source is Photo => typeof (source as Photo)?.preview === 'function';

/**
 * The stage on which a photo is cropped.
 *
 * @tagname offcut-cropper
 * @fires {CustomEvent} offcut-status - The status has changed.
 * @fires {CustomEvent} offcut-load - The photo shows.
 * @fires {CustomEvent} offcut-error - Loading or writing the photo has failed.
 * @fires {CustomEvent} offcut-input - The edit has changed, perhaps in the middle of a gesture.
 * @fires {CustomEvent} offcut-change - A gesture or a call has left the edit changed.
 * @fires {CustomEvent} offcut-gesturestart - A gesture has begun.
 * @fires {CustomEvent} offcut-gestureend - A gesture has ended.
 * @fires {CustomEvent} offcut-history - The number of steps to undo or redo has changed.
 * @fires {CustomEvent} offcut-beforezoom - Cancel it to refuse the zoom.
 * @slot overlay - Inside the crop box.
 * @slot loading - Shown while a photo loads.
 * @slot empty - Shown while there is no photo.
 * @csspart stage - The area that takes gestures.
 * @csspart picture - The photo.
 * @csspart shade - What dims the photo outside the crop.
 * @csspart grid - The lines over the crop.
 * @csspart selection - The focusable crop box.
 * @csspart handle - Each handle of the crop box.
 * @csspart notice - What shows in place of a photo.
 * @cssprop --offcut-stage - The stage's background.
 * @cssprop --offcut-shade - The colour over the photo outside the crop.
 * @cssprop --offcut-outline - The colour of the crop's outline.
 * @cssprop --offcut-grid - The colour of the grid.
 * @cssprop --offcut-handle - The colour of the handles.
 * @cssprop --offcut-handle-size - Their size.
 * @cssprop --offcut-focus - The colour of the focus ring.
 * @cssprop --offcut-padding - The room around the photo, in px.
 */
export class OffcutCropper extends CropperSettings {
  static override styles = styles;
  static override properties = editProperty;

  #status: Status = 'empty';
  #failure = '';
  #pointed = false;
  #size: Size | undefined;
  #padding = PADDING;
  /** Lasts from a `load` to the next one, or to `close`. */
  #life: AbortController | undefined;
  #session: Session | undefined;
  #initial: Rect | number = 1;
  #pendingEdit: Edit | undefined;
  #counts = '0 0';
  readonly #screen: Screen = new Screen(this, () => this.#pointers.pull);
  readonly #observer = new ResizeObserver(() => this.#measure());
  readonly #pointers: Pointers = new Pointers({
    settings: this,
    session: () => (this.disabled ? undefined : this.#session),
    repaint: (animate) => this.#show(animate),
    focus: () => {
      this.#pointed = true;
      this.requestUpdate();
      this.focus({ preventScroll: true });
    },
  });
  readonly #sessionHost: SessionHost = {
    stage: () => this.#stage,
    allowZoom: (from, to) => emit(this, 'offcut-beforezoom', { from, to }),
    onFraming: (edited, animate) => {
      this.#show(animate);
      if (edited) emit(this, 'offcut-input', { edit: this.edit });
    },
    onCommit: () => {
      emit(this, 'offcut-change', { edit: this.edit });
      this.#reportHistory();
    },
    onGesture: (gesture, started) => {
      this.#show(false);
      emit(this, started ? 'offcut-gesturestart' : 'offcut-gestureend', { gesture });
    },
  };

  /** Where the cropper is with its photo. It is also the `data-status` attribute. */
  get status(): Status {
    return this.#status;
  }

  /** The open photo, once `status` is `'ready'`. */
  get photo(): Photo | undefined {
    return this.#session && this.#screen.photo;
  }

  /** The edit as plain JSON. Setting it is a step of the history; set before a photo is ready, it is the first one. */
  get edit(): Edit {
    const state = this.#state;
    const shape = this.#mask;
    return state ? { ...toEdit(state), ...(shape && { shape }) } : { ...this.#pendingEdit };
  }

  set edit(edit: Edit | undefined) {
    checkOptions(edit ?? {});
    this.#flush();
    if (edit?.shape) this.shape = edit.shape;
    if (!this.#session) this.#pendingEdit = edit;
    this.#session?.change(({ image }, stage) => createState(image, stage, edit), false);
  }

  /** The crop as fractions of the rotated picture's bounding box, from 0 to 1. */
  get fractions(): Rect | undefined {
    const state = this.#state;
    return state && toFractions(state);
  }

  /** 1 shows the whole picture, or in frame mode the largest crop. */
  get zoom(): number {
    return this.#session?.framing.view.zoom ?? 1;
  }

  /** The least and the greatest zoom that a gesture reaches. */
  get zoomRange(): [number, number] {
    return [this.minZoom || (this.restriction === 'none' ? 0.25 : 1), this.maxZoom || 16];
  }

  /** The straightening, from -45 to 45 degrees. */
  get tilt(): number {
    const state = this.#state;
    return state ? tiltOf(state) : 0;
  }

  /** How many steps can be undone. */
  get undoCount(): number {
    return this.#session?.history.past.length ?? 0;
  }

  /** How many steps can be redone. */
  get redoCount(): number {
    return this.#session?.history.future.length ?? 0;
  }

  /**
   * Opens a photo and resolves once it shows. A `Photo` that is passed in stays the caller's to close.
   * A later `load` or `close` rejects this one with an `AbortError`.
   */
  load(source: Source | Photo, options: LoadOptions = {}): Promise<void> {
    this.#flush();
    const loading = this.#load(source, options);
    // A failure is also an event, so a caller need not await.
    loading.catch(() => {});
    return loading;
  }

  /** Drops the photo and frees its memory. */
  close(): void {
    this.#flush();
    this.#unload();
    this.#setStatus('empty');
  }

  /** Writes the crop. During a gesture it is the constrained one, whatever the rubber band shows. */
  async crop(output: Output & CallOptions = {}): Promise<Result> {
    if (!this.photo) throw new OffcutError('invalid-options', 'The cropper has no photo. Await load() first.');
    return this.photo.crop({ ...output, ...this.edit });
  }

  /** Moves the crop by source pixels. */
  move(x: number, y: number): void {
    this.#session?.change((state, stage) => moveCrop(state, stage, { x: finite(x), y: finite(y) }));
  }

  /** Sets the crop's width, height or both, in source pixels. Its left or top side stays. */
  resize({ width, height }: Partial<Size>): void {
    const handle = width === undefined ? 's' : height === undefined ? 'e' : 'se';
    this.#session?.change((state, stage) => {
      const { rect } = state;
      const step = { x: finite(width ?? rect.width) - rect.width, y: finite(height ?? rect.height) - rect.height };
      return resizeCrop(state, stage, handle, step);
    });
  }

  /** Zooms about a point in the element's CSS pixels, by default the crop's centre. */
  zoomBy(factor: number, anchor?: Point): void {
    const session = this.#session;
    if (!session) return;
    const from = anchor ?? centreOf(sceneOf(session.framing, session.stage).box);
    finite(from.x + from.y);
    session.set(session.moved({ from, to: from, factor: finite(factor) }), session.gesture !== 'control');
  }

  /** Turns the picture clockwise by any angle. */
  rotate(degrees: number): void {
    this.#session?.turn((state, stage) => rotatePicture(state, stage, finite(degrees)), true);
  }

  /** Sets `tilt`. */
  straighten(degrees: number): void {
    this.#session?.turn((state, stage) => straightenPicture(state, stage, finite(degrees)), !this.#session.gesture);
  }

  /** Mirrors the picture as it is seen. */
  flip(axis: 'horizontal' | 'vertical'): void {
    this.#session?.repose(flipPicture(this.#session.framing.state, this.#stage, axis), false);
  }

  /** Holds a ratio on the user's behalf, or with none frees it. Unlike `aspect`, it is part of the edit. */
  chooseAspect(aspect?: number): void {
    checkOptions({ aspect });
    this.#session?.change((state, stage) => setAspect(state, stage, aspect));
  }

  /** Takes in the whole picture, as far as the constraints allow. */
  fit(): void {
    this.#session?.change(fitCrop);
  }

  /** Makes the crop the largest of its ratio inside the picture. */
  fill(): void {
    this.#session?.change(fillCrop);
  }

  /** Goes back to the untouched photo and `initialCrop`. It can be undone. */
  reset(): void {
    const { photo } = this;
    if (photo) this.#session?.set(frame(initialState(photo.info, this.#stage, this.#initial), this.#stage), true);
  }

  /** Goes one step back. */
  undo(): void {
    this.#pointers.stop();
    this.#session?.travel(undo);
  }

  /** Goes one step forward. */
  redo(): void {
    this.#pointers.stop();
    this.#session?.travel(redo);
  }

  /** Makes all changes until `endGesture` one step, as for a slider of one's own. */
  startGesture(): void {
    this.#session?.start('control');
  }

  /** Ends the step that `startGesture` began. */
  endGesture(): void {
    if (this.#session?.gesture === 'control') this.#session.end();
  }

  /** Focuses the crop box. */
  override focus(options?: FocusOptions): void {
    this.#screen.part('selection')?.focus(options);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.dataset.status = this.#status;
    this.#observer.observe(this);
    this.#show(false);
  }

  /** A detached cropper holds no bitmap and runs no work, but keeps its edit for when it is attached again. */
  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#observer.disconnect();
    this.#pointers.stop();
    this.#session?.end();
    this.#screen.rest();
  }

  protected override render(): TemplateResult {
    return stageTemplate({
      settings: this,
      status: this.#status,
      gesture: this.#session?.gesture,
      armed: this.#pointers.armed,
      zoomed: this.zoom > 1.001,
      pointed: this.#pointed,
      failure: this.#failure,
      announcement: this.#screen.announcement,
      picture: this.#screen.layers,
      onKey: this.#onKey,
      onRelease: this.#onRelease,
    });
  }

  protected override firstUpdated(): void {
    this.#pointers.listen(this.#screen.part('stage') as HTMLElement);
    this.#show(false);
  }

  protected override updated(changed: PropertyValues): void {
    if (changed.has('src')) {
      if (this.src) this.load(this.src);
      else if (changed.get('src')) this.close();
    }
    if (changed.has('disabled') && this.disabled && this.#pointers.stop()) this.#session?.cancel();
    const session = this.#session;
    // A framework may set the same settings again on every `offcut-input`. A drag reads them as it goes.
    if (!session || this.#pointers.dragging || !Object.keys(settingProperties).some((name) => changed.has(name)))
      return;
    const { state, view } = session.framing;
    const reshaped = changed.has('aspect') ? setAspect(state, this.#stage, state.aspect) : state;
    session.refit(true, changed.has('mode') ? frame(reshaped, this.#stage) : { state: reshaped, view });
  }

  /** Applies the settings that were changed in this tick. */
  #flush(): void {
    if (this.hasUpdated) this.performUpdate();
  }

  get #state(): CropState | undefined {
    this.#flush();
    return this.#session?.framing.state;
  }

  get #mask(): Shape | undefined {
    return this.guideOnly || this.shape === 'rect' ? undefined : structuredClone(this.shape);
  }

  get #stage(): Stage {
    const { aspect, minAspect, maxAspect, minWidth, minHeight, maxWidth, maxHeight, restriction, constraint } = this;
    const [minZoom, maxZoom] = this.zoomRange;
    return {
      ...{ aspect, minAspect, maxAspect, minWidth, minHeight, maxWidth, maxHeight, restriction, constraint },
      ...(this.#size ?? UNKNOWN_SIZE),
      padding: this.#padding,
      mode: this.mode === 'frame' ? 'frame' : 'box',
      minZoom,
      maxZoom,
    };
  }

  async #load(source: Source | Photo, { edit, signal: callerSignal }: LoadOptions): Promise<void> {
    this.#unload();
    const life = new AbortController();
    const { signal } = life;
    const giveUp = (): void => {
      life.abort(callerSignal?.reason);
      if (this.#life === life) this.close();
    };
    this.#life = life;
    this.#setStatus('loading');
    callerSignal?.addEventListener('abort', giveUp);
    try {
      if (callerSignal?.aborted) giveUp();
      signal.throwIfAborted();
      if (edit) this.edit = edit;
      const photo = await (isPhoto(source) ? source : (this.pipeline?.open ?? open)(source, { signal, early: true }));
      if (photo !== source) {
        if (signal.aborted) photo.close();
        signal.addEventListener('abort', () => photo.close());
      }
      signal.throwIfAborted();
      this.#measure();

      const { initial, place } = await findStart(photo, this.#stage, this.initialCrop, this.#pendingEdit, signal);
      signal.throwIfAborted();
      await this.#screen.open(photo, frame(place(this.#stage, this.#pendingEdit), this.#stage), this.#stage);
      signal.throwIfAborted();

      this.#initial = initial;
      this.#session = new Session(this.#sessionHost, place(this.#stage, this.#pendingEdit));
      this.#pendingEdit = undefined;
      this.#show(false);
      this.#setStatus('ready');
      if (!signal.aborted) emit(this, 'offcut-load', { info: photo.info });
    } catch (error) {
      signal.throwIfAborted();
      this.#unload();
      this.#pendingEdit = undefined;
      this.#failure = (error as Error).message;
      this.#setStatus('error');
      emit(this, 'offcut-error', { error: error as OffcutError });
      throw error;
    } finally {
      callerSignal?.removeEventListener('abort', giveUp);
    }
  }

  #unload(): void {
    this.#pointers.stop();
    this.#session?.end();
    this.#screen.close();
    // An edit that was meant for the photo being dropped must not reach the next one.
    if (this.#life) this.#pendingEdit = undefined;
    this.#life?.abort();
    this.#life = this.#session = undefined;
    this.#reportHistory();
  }

  #setStatus(status: Status): void {
    if (status === this.#status) return;
    this.#status = status;
    this.dataset.status = status;
    this.requestUpdate();
    // Listeners may focus or measure the crop box at once.
    if (status === 'ready') this.#flush();
    emit(this, 'offcut-status', { status });
  }

  #reportHistory(): void {
    const { undoCount, redoCount } = this;
    const before = this.#counts;
    this.#counts = `${undoCount} ${redoCount}`;
    if (this.#counts !== before) emit(this, 'offcut-history', { undoCount, redoCount });
  }

  /** `clientWidth` ignores transforms, and is 0 while the element is hidden. */
  #measure(): void {
    const { clientWidth: width, clientHeight: height } = this;
    if (!width || !height) return;
    const padding = Number.parseFloat(getComputedStyle(this).getPropertyValue('--offcut-padding'));
    this.#padding = padding >= 0 ? padding : PADDING;
    this.#size = { width, height };
    this.#session?.refit(false);
  }

  #show(animate: boolean): void {
    if (this.#session) this.#screen.show(this.#session, animate);
  }

  readonly #onKey = (event: KeyboardEvent): void => {
    const session = this.#session;
    if (!session || this.disabled || event.target !== event.currentTarget) return;
    if (event.key === 'Escape' && this.#pointers.stop()) {
      session.cancel();
      this.#show(true);
    } else if (this.#pointers.dragging || !pressKey(this, session, event)) return;
    this.#pointed = false;
    event.preventDefault();
  };

  readonly #onRelease = (event: Event): void => {
    if (this.#session?.gesture === 'key') this.#session.end();
    if (event.type !== 'blur') return;
    this.#pointed = false;
    this.requestUpdate();
  };
}
