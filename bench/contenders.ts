/** An entrant. Unless it is `native`, its code is `page/contenders/<id>.ts`. */
export interface Contender {
  id: string;
  label: string;
  /** Targets are set against peers. A reference is only shown. */
  role: 'offcut' | 'peer' | 'reference';
  /** Where it is called from. Offcut and pica start workers of their own. */
  thread: 'page' | 'worker' | 'native';
}

export const CONTENDERS: Contender[] = [
  { id: 'offcut', label: 'Offcut', role: 'offcut', thread: 'page' },
  { id: 'offcut-best', label: "Offcut, effort 'best'", role: 'offcut', thread: 'page' },
  { id: 'canvas', label: 'img + canvas', role: 'peer', thread: 'page' },
  { id: 'bitmap', label: 'createImageBitmap', role: 'peer', thread: 'worker' },
  { id: 'webcodecs', label: 'ImageDecoder', role: 'peer', thread: 'worker' },
  { id: 'pica', label: 'pica', role: 'peer', thread: 'page' },
  { id: 'jsquash', label: '@jsquash', role: 'peer', thread: 'worker' },
  { id: 'vips', label: 'wasm-vips', role: 'peer', thread: 'worker' },
  { id: 'sharp', label: 'sharp (native)', role: 'reference', thread: 'native' },
];
