// The `offcut/core` entry: the cropper's state as pure functions, for building a UI of one's own.

export {
  type CropperJsData,
  type CropperJsOptions,
  type EasyCropOptions,
  fromCropperJs,
  fromEasyCrop,
} from './convert.ts';
export { type Constraints, type CropState, constrain, type Restriction } from './cropper/constraints.ts';
export { type Pose, pictureSize, pictureToUpright, uprightToPicture } from './cropper/geometry.ts';
export { createHistory, type History, record, redo, undo } from './cropper/history.ts';
export { drawCrop, type Handle, type ResizeOptions, resizeCrop, snapStep } from './cropper/resize.ts';
export {
  createState,
  fillCrop,
  fitCrop,
  flipPicture,
  moveCrop,
  padCrop,
  rotatePicture,
  scaleCrop,
  setAspect,
  setFractions,
  straightenPicture,
  tiltOf,
  toEdit,
  toFractions,
} from './cropper/state.ts';
export {
  type Framing,
  frame,
  type Mode,
  type Motion,
  movePicture,
  pictureToStage,
  type Stage,
  scaleOf,
  stageToPicture,
  type View,
} from './cropper/view.ts';
export type { Adjust, Edit, Point, Rect, Shape, Size } from './edit.ts';
export { checkInput, type InputRules, type Preset, parsePreset } from './preset.ts';
export { scaleEdit } from './scale-edit.ts';
