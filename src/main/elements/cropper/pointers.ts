import { centreOf, minus, plus } from '../../../core/cropper/geometry.ts';
import { drawCrop, type Handle, handlePoint, resizeCrop, snapStep } from '../../../core/cropper/resize.ts';
import { moveCrop } from '../../../core/cropper/state.ts';
import {
  type Framing,
  frame,
  movePicture,
  pictureToStage,
  type Stage,
  scaleOf,
  stageToPicture,
  visibleRect,
} from '../../../core/cropper/view.ts';
import type { Point } from '../../../core/edit.ts';
import type { CropperSettings } from '../shared/settings.ts';
import type { Pull } from './scene.ts';
import { type Session, sameEdit } from './session.ts';

/** What pointer input needs from its element. */
export interface PointerHost {
  settings: CropperSettings;
  /** None while the user may do nothing. */
  session(): Session | undefined;
  focus(): void;
  /** Shows `pull` and `armed`. */
  repaint(animate: boolean): void;
}

/** A stretch of a gesture with the same pointers. It is always computed from its start, so errors do not add up. */
interface Drag {
  kind: 'move' | 'resize' | 'draw' | 'pan' | 'pinch';
  handle?: Handle;
  start: Framing;
  from: Point;
  spread: number;
  /** False while it may still be a tap. */
  moving: boolean;
  atLimit?: boolean;
}

/** Distances are in stage pixels. */
const TAP_SLOP = 4;
const SNAP_REACH = 6;
const DOUBLE_TAP = { ms: 320, reach: 32, zoom: 2.5 };
const WHEEL = { restMs: 250, pixelsPerDoubling: 400, pinchGain: 4, linePixels: 32, mostPixels: 200 };
const VIBRATION_MS = 8;

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** Along which axes a one-finger drag would change anything: on the crop, or on the picture around it. */
export function freedom(framing: Framing, stage: Stage, onCrop: boolean): { x: boolean; y: boolean } {
  const from = centreOf(stage);
  const changes = (step: Point): boolean => {
    if (onCrop && stage.mode === 'box') return !sameEdit(moveCrop(framing.state, stage, step), framing.state);
    return distance(movePicture(framing, stage, { from, to: plus(from, step), factor: 1 }).view, framing.view) > 1e-3;
  };
  const steps = [1, -1].map((sign) => sign * Math.max(framing.state.rect.width, stage.width));
  return { x: steps.some((x) => changes({ x, y: 0 })), y: steps.some((y) => changes({ x: 0, y })) };
}

/** What a drag that is not on a handle does. A finger never draws, because it may mean to scroll. */
function dragKind({ framing, stage }: Session, onCrop: boolean, pointerType: string): Drag['kind'] {
  if (stage.mode === 'frame') return 'pan';
  const { x, y } = freedom(framing, stage, true);
  if (onCrop && (x || y)) return 'move';
  return pointerType !== 'touch' && framing.view.zoom < 1.001 ? 'draw' : 'pan';
}

/** Turns mouse, touch, pen and wheel events on the stage into changes of the session. */
export class Pointers {
  /** How far the present drag is past a limit. */
  pull: Pull | undefined;
  /** A handle that was tapped. The next tap places it, which crops without dragging. */
  armed: Handle | undefined;
  readonly #host: PointerHost;
  readonly #points = new Map<number, Point>();
  #drag: Drag | undefined;
  #lastTap: { point: Point; time: number } | undefined;
  #wheelTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(host: PointerHost) {
    this.#host = host;
  }

  get dragging(): boolean {
    return this.#drag !== undefined;
  }

  listen(element: HTMLElement): void {
    const on = <Name extends keyof HTMLElementEventMap>(
      name: Name,
      act: (event: HTMLElementEventMap[Name] & MouseEvent, point: Point, session: Session) => void,
    ): void => {
      const listener = (event: Event): void => {
        const session = this.#host.session();
        const idle = name !== 'pointerdown' && name !== 'wheel' && !this.#points.has((event as PointerEvent).pointerId);
        if (!session || idle) return;
        // A transformed ancestor scales the client's pixels but not the stage's.
        const { left, top, width, height } = element.getBoundingClientRect();
        const { clientX, clientY } = event as MouseEvent;
        const { stage } = session;
        const point = { x: ((clientX - left) * stage.width) / width, y: ((clientY - top) * stage.height) / height };
        act(event as HTMLElementEventMap[Name] & MouseEvent, point, session);
      };
      element.addEventListener(name, listener, { passive: false });
    };
    on('pointerdown', (event, point, session) => {
      if (event.button !== 0 || this.#points.size > 1 || isControl(event.composedPath(), element)) return;
      element.setPointerCapture(event.pointerId);
      this.#down(event, point, session);
    });
    on('pointermove', (event, point, session) => this.#move(event, point, session));
    for (const name of ['pointerup', 'pointercancel', 'lostpointercapture'] as const) {
      on(name, (event, point, session) => this.#up(event, point, session));
    }
    on('wheel', (event, point, session) => this.#wheel(event, point, session));
    // Safari scrolls or zooms the page under two fingers unless `touch-action` is `none`.
    const holdPinch = (event: Event): void => {
      if (this.#points.size > 1 && event.cancelable) event.preventDefault();
    };
    element.addEventListener('touchmove', holdPinch, { passive: false });
  }

  /** Forgets the pointers that are down. Returns whether anything was under way. */
  stop(): boolean {
    const busy = this.dragging || this.armed !== undefined;
    clearTimeout(this.#wheelTimer);
    this.#points.clear();
    this.#drag = this.pull = this.armed = undefined;
    return busy;
  }

  #grip(): { from: Point; spread: number } {
    const [a, b = a] = [...this.#points.values()] as [Point, Point?];
    return { from: plus(a, minus(b, a), 0.5), spread: Math.max(1, distance(a, b)) };
  }

  #begin(session: Session, kind: Drag['kind'], moving: boolean, handle?: Handle): void {
    this.#drag = { kind, handle, moving, start: session.framing, ...this.#grip() };
    this.#relax();
  }

  #relax(): void {
    if (!this.pull) return;
    this.pull = undefined;
    this.#host.repaint(true);
  }

  #down(event: PointerEvent, point: Point, session: Session): void {
    this.#points.set(event.pointerId, point);
    if (this.#points.size > 1) {
      this.#begin(session, 'pinch', true);
      return;
    }
    session.end();
    // Keeps a drag from selecting text, and the focus from moving on.
    event.preventDefault();
    this.#host.focus();
    const path = event.composedPath() as Partial<HTMLElement>[];
    const handle = path.find((node) => node.dataset?.handle)?.dataset?.handle as Handle | undefined;
    const onCrop = path.some((node) => node.part?.contains('selection'));
    this.#begin(session, handle ? 'resize' : dragKind(session, onCrop, event.pointerType), false, handle);
  }

  #move(event: PointerEvent, point: Point, session: Session): void {
    this.#points.set(event.pointerId, point);
    const drag = this.#drag as Drag;
    const { kind, handle, start, from } = drag;
    const { from: to, spread } = this.#grip();
    drag.moving ||= distance(from, to) > TAP_SLOP;
    if (!drag.moving) return;
    this.armed = this.#lastTap = undefined;
    session.start(kind);

    const { stage } = session;
    const scale = scaleOf(start, stage);
    const held = stageToPicture(start, stage, from);
    let next: Framing;
    let missed: number;
    if (kind === 'pan' || kind === 'pinch') {
      const factor = (spread / drag.spread) ** (this.#host.settings.zoomSpeed ?? 1);
      next = session.moved({ from, to, factor }, start);
      this.pull = { held: pictureToStage(next, stage, held), to, factor: (factor * scale) / scaleOf(next, stage) };
      missed = distance(this.pull.held, to);
    } else {
      const goal = stageToPicture(start, stage, to);
      const step = minus(goal, held);
      const snapped = event.altKey ? step : snapStep(start.state, step, SNAP_REACH / scale, handle);
      const options = { keepAspect: event.shiftKey, within: visibleRect(start, stage) };
      let state = start.state;
      if (kind === 'draw') state = drawCrop(state, stage, held, goal, options);
      else state = handle ? resizeCrop(state, stage, handle, snapped, options) : moveCrop(state, stage, snapped);
      // The view holds still under a handle, or the handle would leave the pointer.
      next = kind === 'move' ? frame(state, stage, start.view) : { state, view: start.view };
      const stuck = sameEdit(state, session.framing.state);
      missed = kind === 'move' ? distance(plus(start.state.rect, step), state.rect) * scale : +stuck;
    }
    const atLimit = missed > 0.5;
    if (atLimit && !drag.atLimit && this.#host.settings.haptics) navigator.vibrate?.(VIBRATION_MS);
    drag.atLimit = atLimit;
    session.set(next);
  }

  #up(event: PointerEvent, point: Point, session: Session): void {
    this.#points.delete(event.pointerId);
    if (this.#points.size > 0) {
      this.#begin(session, 'pan', true);
      return;
    }
    const { kind, moving, handle } = this.#drag as Drag;
    this.#drag = undefined;
    this.#relax();
    // The browser cancels a pointer when it takes the gesture for scrolling.
    if (event.type === 'pointercancel') session.cancel();
    else if (!moving) this.#tap(session, point, event.timeStamp, handle);
    else if (kind === 'resize' || kind === 'draw') session.refit(true);
    session.end();
  }

  #tap(session: Session, point: Point, time: number, handle: Handle | undefined): void {
    const { armed } = this;
    const { framing, stage } = session;
    const last = this.#lastTap;
    this.#lastTap = undefined;
    this.armed = handle === armed ? undefined : handle;
    if (armed && !handle) {
      const step = minus(stageToPicture(framing, stage, point), handlePoint(framing.state.rect, armed));
      session.change((state) => resizeCrop(state, stage, armed, step));
    } else if (handle) this.#host.repaint(false);
    else if (last && time - last.time < DOUBLE_TAP.ms && distance(last.point, point) < DOUBLE_TAP.reach) {
      const { zoom } = framing.view;
      const home = Math.max(1, stage.minZoom);
      const factor = zoom > home * 1.5 || zoom >= stage.maxZoom * 0.999 ? home / zoom : DOUBLE_TAP.zoom;
      session.set(session.moved({ from: point, to: point, factor }), true);
    } else this.#lastTap = { point, time };
  }

  #wheel(event: WheelEvent, point: Point, session: Session): void {
    const { wheel, zoomSpeed = 1 } = this.#host.settings;
    const modified = event.ctrlKey || event.metaKey;
    if (wheel === 'never' || (wheel === 'modifier' && !modified) || this.#drag) return;
    // A trackpad's pinch arrives as small wheel steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? WHEEL.linePixels : event.ctrlKey ? WHEEL.pinchGain : 1);
    const doublings = (-Math.sign(pixels) * Math.min(Math.abs(pixels), WHEEL.mostPixels)) / WHEEL.pixelsPerDoubling;
    const next = session.moved({ from: point, to: point, factor: 2 ** (doublings * zoomSpeed) });
    const zooms = Math.abs(next.view.zoom / session.framing.view.zoom - 1) > 1e-9;
    // At a limit the page scrolls, though not with the tail of the turn that reached the limit.
    if (zooms || modified || session.gesture === 'wheel') event.preventDefault();
    if (!zooms) return;
    session.start('wheel');
    session.set(next);
    clearTimeout(this.#wheelTimer);
    this.#wheelTimer = setTimeout(() => session.gesture === 'wheel' && session.end(), WHEEL.restMs);
  }
}

/** A slotted button or link keeps its own clicks. */
const isControl = (path: EventTarget[], stage: HTMLElement): boolean =>
  path.slice(0, path.indexOf(stage)).some((node) => (node as Element).matches?.('a,button,input,select,textarea'));
