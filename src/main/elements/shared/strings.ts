/** Every text that the elements show or speak. Words in braces are replaced by values. */
export interface Strings extends Record<keyof typeof english, string> {}

const english = {
  cropArea: 'Crop area',
  instructions:
    'Arrow keys move the crop, and with Shift resize it. Add Alt for single pixels. Plus and minus zoom, R rotates, square brackets straighten, H and V flip, and 0 resets.',
  announcement: '{width} by {height} pixels, {x} from the left and {y} from the top, rotated {rotate} degrees',
  loading: 'Loading the photo',
  loadFailed: 'This photo could not be opened. {message}',
  preview: 'Preview of the crop',
  editor: 'Photo editor',
  undo: 'Undo',
  redo: 'Redo',
  reset: 'Reset',
  cancel: 'Cancel',
  apply: 'Apply',
  saving: 'Saving',
  saveFailed: 'The photo could not be saved. {message}',
  crop: 'Crop',
  aspect: 'Ratio',
  free: 'Free',
  original: 'Original',
  rotateLeft: 'Rotate left',
  rotateRight: 'Rotate right',
  flipHorizontal: 'Flip horizontally',
  flipVertical: 'Flip vertically',
  straighten: 'Straighten',
  zoom: 'Zoom',
  position: 'Position and size',
  x: 'Left',
  y: 'Top',
  width: 'Width',
  height: 'Height',
  adjust: 'Adjust',
  brightness: 'Brightness',
  contrast: 'Contrast',
  saturate: 'Saturation',
  grayscale: 'Greyscale',
  sepia: 'Sepia',
  hueRotate: 'Hue',
  invert: 'Invert',
  output: 'Output',
  size: 'Size',
  format: 'Format',
  quality: 'Quality',
  automatic: 'Auto',
  longerSide: 'Up to {pixels} px',
  dimensions: '{width} × {height}',
  estimate: '{width} × {height} · {bytes}',
  estimating: 'Measuring…',
};

/** Gives the text of a name, with its values filled in. */
export type Translate = (name: keyof Strings, values?: Record<string, string | number>) => string;

export const translator =
  (strings: Partial<Strings> | undefined): Translate =>
  (name, values = {}) =>
    (strings?.[name] ?? english[name]).replace(/\{(\w+)\}/g, (whole, key: string) => String(values[key] ?? whole));

/** A file's size, in the language of the text around `element`. */
export function formatBytes(bytes: number, element: Element): string {
  const [unit, size] = bytes < 999_500 ? ['kilobyte', 1e3] : ['megabyte', 1e6];
  const options: Intl.NumberFormatOptions = { style: 'unit', unit, maximumSignificantDigits: 3 };
  try {
    return (bytes / size).toLocaleString(element.closest<HTMLElement>('[lang]')?.lang || undefined, options);
  } catch {
    // A malformed `lang` attribute.
    return (bytes / size).toLocaleString(undefined, options);
  }
}
