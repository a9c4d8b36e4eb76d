import type { Edit, Size } from '../../../core/edit.ts';
import type { ExactSize } from '../../../core/output.ts';
import { plan } from '../../../core/plan.ts';
import type { Info, Output, OutputFormat, Result } from '../../index.ts';

/** What Apply will give. */
export interface Outcome extends Size {
  format: OutputFormat;
  /** What its transparent pixels become. */
  background: string | undefined;
  enlarged: boolean;
  /** Whether `maxBytes` may yet make it smaller. */
  atMost: boolean;
  /** The file itself, if it has been written. */
  result: Result | undefined;
}

const LONGEST_SIDES = { jpeg: 65500, png: 1e6, webp: 16383, avif: 16384 };

/** A CSS colour with no alpha, and that alpha. */
function splitAlpha(color = 'transparent'): [string, number] {
  const { style } = document.createElement('i');
  style.color = color === 'transparent' ? '#0000' : color;
  const [, channels, alpha = 1] = /^rgba(.*),(.*)\)/.exec(style.color) ?? [];
  return [channels ? `rgb${channels})` : color, Number(alpha)];
}

/** Works the result out as the worker will, without writing it. */
export function outcomeOf(info: Info, edit: Edit, output: Output, result: Result | undefined): Outcome {
  const { format: asked = 'auto', size = output.lossless ? 'original' : undefined } = output;
  const { shape = 'rect' } = edit;
  const [color, alpha] = splitAlpha(output.background);
  const masked = shape === 'circle' || (shape !== 'rect' && shape.radius > 0);
  const clear = info.format === 'png' || info.alpha || (masked && alpha < 1);
  const format = asked !== 'auto' ? asked : info.format === 'webp' ? 'webp' : clear ? 'png' : 'jpeg';
  const { rect, output: planned } = plan(info, edit, size, { side: LONGEST_SIDES[format], pixels: Infinity });
  const { width, height } = result ?? planned;
  const exact = (size ?? {}) as ExactSize;
  // A side may gain a pixel by rounding.
  const scale = Math[exact.fit === 'contain' ? 'min' : 'max']((width - 1) / rect.width, (height - 1) / rect.height);
  return {
    width,
    height,
    format,
    background: format === 'jpeg' ? `color-mix(in srgb,${color} ${alpha * 100}%,#fff)` : output.background,
    enlarged: scale > 1 && info.format !== 'svg',
    atMost: !!output.maxBytes && !result && size !== 'original' && !exact.width && !exact.height,
    result,
  };
}
