import type { Size } from '../../../core/edit.ts';
import { parseRatio } from '../shared/settings.ts';
import type { Translate } from '../shared/strings.ts';

/** A control, or a group of them, that the editor can offer. */
export type Tool = (typeof TOOLS)[number];

export const TOOLS = [
  'aspect',
  'fit',
  'rotate',
  'flip',
  'straighten',
  'zoom',
  'position',
  'looks',
  'adjust',
  'size',
  'format',
  'quality',
  'history',
  'reset',
] as const;

/** `'free'`, `'original'`, a ratio such as `'16:9'`, or a ratio with a label of its own. */
export type AspectPreset = string | { label: string; aspect: number };

export const ASPECTS: AspectPreset[] = ['free', 'original', '1:1', '4:3', '3:2', '16:9', '4:5', '9:16'];

export type Tab = 'crop' | 'adjust' | 'output';

/** The tools on each tab. A tab with none of them is left out. */
export const TABS: Record<Tab, Tool[]> = {
  crop: ['aspect', 'zoom', 'position'],
  adjust: ['adjust'],
  output: ['size', 'format', 'quality'],
};

export function readPreset(preset: AspectPreset, original: Size, t: Translate): { label: string; aspect?: number } {
  if (typeof preset !== 'string') return preset;
  if (preset === 'original') return { label: t(preset), aspect: original.width / original.height };
  return { label: preset === 'free' ? t(preset) : preset, aspect: parseRatio(preset) };
}
