import { around, centreOf, clamp, minus, mix, mixRects, pictureSize, plus } from '../../../core/cropper/geometry.ts';
import { type Framing, pictureToStage, type Stage, scaleOf } from '../../../core/cropper/view.ts';
import type { Point, Rect } from '../../../core/edit.ts';

/** What is on screen, in stage pixels. Unlike a framing, it may be between two states or past a limit. */
export interface Scene {
  /** The picture's centre. */
  centre: Point;
  scale: number;
  rotate: number;
  flipX: boolean;
  flipY: boolean;
  box: Rect;
}

/** How a drag overshoots: the picture point at `held` is pulled to `to`, and asked to be `factor` times as large. */
export interface Pull {
  held: Point;
  to: Point;
  factor: number;
}

const ANIMATION_MS = 240;
/** In stage pixels, the furthest that the picture gives. */
const GIVE = 64;

const motionReduced = (): boolean => matchMedia('(prefers-reduced-motion: reduce)').matches;

export function sceneOf(framing: Framing, stage: Stage): Scene {
  const { state } = framing;
  const scale = scaleOf(framing, stage);
  const centre = pictureToStage(framing, stage, centreOf(pictureSize(state)));
  const box = around(pictureToStage(framing, stage, centreOf(state.rect)), state.rect, scale);
  return { centre, scale, rotate: state.rotate, flipX: state.flipX, flipY: state.flipY, box };
}

/** The scene with its picture following a pull, less and less the further that goes. */
export function stretched(scene: Scene, { held, to, factor }: Pull): Scene {
  if (motionReduced()) return scene;
  const give = (distance: number): number => (GIVE * distance) / (Math.abs(distance) + 2 * GIVE);
  const gain = clamp(factor ** 0.25, 0.75, 1.25);
  const anchor = plus(held, { x: give(to.x - held.x), y: give(to.y - held.y) });
  return { ...scene, centre: plus(anchor, minus(scene.centre, held), gain), scale: scene.scale * gain };
}

function between(from: Scene, to: Scene, share: number): Scene {
  const shorterWay = to.rotate - from.rotate - 360 * Math.round((to.rotate - from.rotate) / 360);
  return {
    ...to,
    centre: plus(from.centre, minus(to.centre, from.centre), share),
    scale: mix(from.scale, to.scale, share),
    rotate: to.rotate - shorterWay * (1 - share),
    box: mixRects(from.box, to.box, share),
  };
}

/** Paints each scene, at once or by easing into it. */
export class Animator {
  readonly #paint: (scene: Scene) => void;
  #shown: Scene | undefined;
  #easing: { from: Scene; start: number } | undefined;
  #request = 0;

  constructor(paint: (scene: Scene) => void) {
    this.#paint = paint;
  }

  /** A scene that arrives during an animation becomes its goal. */
  show(scene: Scene, animate: boolean): void {
    const from = this.#shown;
    if (from?.flipX !== scene.flipX || from.flipY !== scene.flipY) this.#easing = undefined;
    else if (animate && !motionReduced()) this.#easing = { from, start: performance.now() };
    const step = (): void => {
      const left = this.#easing ? 1 - (performance.now() - this.#easing.start) / ANIMATION_MS : 0;
      if (left <= 0) this.#easing = undefined;
      this.#shown = this.#easing ? between(this.#easing.from, scene, 1 - left ** 3) : scene;
      this.#paint(this.#shown);
      if (this.#easing) this.#request = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.#request);
    step();
  }

  stop(): void {
    cancelAnimationFrame(this.#request);
    this.#shown = undefined;
  }
}
