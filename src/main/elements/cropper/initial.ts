import type { CropState } from '../../../core/cropper/constraints.ts';
import { around, centreOf, fitScale, uprightToPicture } from '../../../core/cropper/geometry.ts';
import { createState, scaleCrop } from '../../../core/cropper/state.ts';
import { type Stage, visibleRect } from '../../../core/cropper/view.ts';
import type { Edit, Rect } from '../../../core/edit.ts';
import { checkOptions } from '../../../core/options.ts';
import type { Info, Photo } from '../../index.ts';
import type { CropperSettings } from '../shared/settings.ts';

/** The largest crop of an edit, moved onto the photo's subject. */
async function onSubject(photo: Photo, stage: Stage, edit: Edit, signal: AbortSignal): Promise<Rect> {
  const state = createState(photo.info, stage, edit);
  const { width, height } = state.rect;
  const subject = await photo.findSubject({ aspect: state.turns % 2 ? height / width : width / height, signal });
  return around(uprightToPicture(state, centreOf(subject)), state.rect);
}

/** A circle is round unless a ratio is given. */
export const roundAspect = ({ shape, aspect, minAspect, maxAspect }: CropperSettings): number | undefined =>
  shape === 'circle' && !(aspect || minAspect || maxAspect) ? 1 : undefined;

/** The state that a photo starts in. */
export function initialState(info: Info, stage: Stage, initial: Rect | number, aspect: number | undefined): CropState {
  if (typeof initial === 'object') return createState(info, stage, { rect: initial, aspect });
  const state = scaleCrop(createState(info, stage, { aspect }), stage, initial > 0 ? initial : 1);
  if (stage.restriction !== 'fill') return state;
  // A picture that fills the stage is partly out of view, so the crop starts smaller.
  const view = { ...centreOf(info), zoom: 1 };
  const seen = visibleRect({ state, view }, stage);
  const scale = stage.mode === 'box' ? fitScale(state.rect, seen) : fitScale(seen, info);
  return scaleCrop(state, stage, Math.min(1, scale));
}

/** Where a photo starts, with all that takes time worked out. */
export interface Start {
  /** What `reset` goes back to. */
  initial: Rect | number;
  /** The first state. The stage and the edit may have changed during the wait, so they are given again. */
  place(stage: Stage, edit: Edit | undefined): CropState;
}

export async function findStart(
  photo: Photo,
  stage: Stage,
  settings: CropperSettings,
  first: Edit | undefined,
  signal: AbortSignal,
): Promise<Start> {
  const { info } = photo;
  const { initialCrop } = settings;
  // An edit with a rect has its own ratio.
  const rounded = (edit: Edit): Edit => (edit.rect ? edit : { aspect: roundAspect(settings), ...edit });
  const asked = (typeof initialCrop === 'function' ? initialCrop(info) : initialCrop) ?? 1;
  if (typeof asked === 'object') checkOptions({ rect: asked });
  const initial = asked === 'attention' ? await onSubject(photo, stage, rounded({}), signal) : asked;
  const rect =
    first?.rect ??
    (first?.position === 'attention' ? await onSubject(photo, stage, rounded(first), signal) : undefined);
  return {
    initial,
    place: (stage, edit) =>
      edit
        ? createState(info, stage, { ...rounded(edit), ...(edit === first && { rect }) })
        : initialState(info, stage, initial, roundAspect(settings)),
  };
}
