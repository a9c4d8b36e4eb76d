import { html, nothing, type TemplateResult } from 'lit';
import { around, fitScale, turnedSize } from '../../../core/cropper/geometry.ts';
import type { Adjust, Rect } from '../../../core/edit.ts';
import type { Output, OutputFormat } from '../../index.ts';
import type { OffcutCropper } from '../cropper/cropper.ts';
import { NEUTRAL } from '../shared/look.ts';
import type { Translate } from '../shared/strings.ts';
import { choices, slider } from './controls.ts';
import { ASPECTS, type AspectPreset, readPreset, TABS, type Tab, type Tool } from './tools.ts';

/** What the panels need from their editor. */
interface PanelHost {
  cropper: OffcutCropper;
  aspects?: readonly AspectPreset[];
  formats?: readonly OutputFormat[];
  output?: Output;
}

/** What the panels show and change. */
export interface PanelModel {
  editor: PanelHost;
  t: Translate;
  has(tool: Tool): boolean;
  /** The user's choices, over the editor's `output`. */
  chosen: Output;
  choose(output: Output): void;
}

const FORMATS: OutputFormat[] = ['jpeg', 'webp', 'png'];
const LONGER_SIDES = [4096, 2048, 1024, 512];
const DEFAULT_QUALITY = 0.85;

/** The label of the preset that was last clicked, for each cropper. */
const lastPreset = new WeakMap<Element, string>();

function aspects({ editor: { cropper, aspects = ASPECTS }, t }: PanelModel): TemplateResult {
  const { aspect: held, rotate = 0 } = cropper.edit;
  const original = turnedSize(cropper.photo?.info ?? { width: 4, height: 3 }, Math.round(rotate - cropper.tilt));
  const presets = aspects
    .map((preset) => readPreset(preset, original, t))
    .filter(
      ({ aspect }) => !aspect || (aspect >= (cropper.minAspect ?? 0) && aspect <= (cropper.maxAspect ?? Infinity)),
    );
  const matches = presets.filter(({ aspect }) => aspect === held);
  // "Original" may equal another preset. The one that was clicked stays chosen.
  const current = matches.find(({ label }) => label === lastPreset.get(cropper)) ?? matches[0];
  const options = presets.map((preset) => {
    const shape = { width: preset.aspect ?? 1, height: 1 };
    const { x, y, width, height } = around({ x: 12, y: 12 }, shape, fitScale(shape, { width: 19, height: 17 }));
    return {
      label: preset.label,
      chosen: preset === current,
      choose(): void {
        lastPreset.set(cropper, preset.label);
        cropper.chooseAspect(preset.aspect);
      },
      picture: html`<svg viewBox="0 0 24 24" aria-hidden="true"><rect x=${x} y=${y} width=${width} height=${height}
        rx="2" stroke-dasharray=${preset.aspect ? nothing : '2 3.4'}></rect></svg>`,
    };
  });
  return choices('aspect', t('aspect'), options);
}

function zoom({ editor: { cropper }, t }: PanelModel): TemplateResult {
  const [min, max] = cropper.zoomRange.map(Math.log2) as [number, number];
  const set = (doublings: number): void => cropper.zoomBy(2 ** doublings / cropper.zoom);
  const text = `${Math.round(cropper.zoom * 100)}%`;
  return slider({ label: t('zoom'), min, max, step: 0.05, value: Math.log2(cropper.zoom), text, set, cropper });
}

function position({ editor, t }: PanelModel): TemplateResult {
  const { cropper } = editor;
  const { rect } = cropper.edit;
  const field = (name: keyof Rect): TemplateResult => {
    const change = ({ target }: Event): void => {
      const value = (target as HTMLInputElement).valueAsNumber;
      if (rect && Number.isFinite(value)) {
        const step = value - rect[name];
        if (name === 'x' || name === 'y') cropper.move(name === 'x' ? step : 0, name === 'y' ? step : 0);
        else cropper.resize({ [name]: value });
      }
      // The constraints may have refused it, in which case nothing else puts the field right.
      (target as HTMLInputElement).value = String(Math.round(cropper.edit.rect?.[name] ?? 0));
    };
    return html`<label>${t(name)}<input type="number" .value=${rect ? String(Math.round(rect[name])) : ''}
      @change=${change}></label>`;
  };
  const fields = (['x', 'y', 'width', 'height'] as const).map(field);
  return html`<fieldset><legend>${t('position')}</legend><div class="fields">${fields}</div></fieldset>`;
}

function adjustments({ editor: { cropper }, t }: PanelModel): TemplateResult[] {
  const { adjust } = cropper.edit;
  return (Object.entries(NEUTRAL) as [keyof Adjust, number][]).map(([name, neutral]) => {
    const hue = name === 'hueRotate';
    const unit = hue ? 1 : 100;
    const reach = hue ? 180 : 100;
    const value = Math.round(((adjust?.[name] ?? neutral) - neutral) * unit);
    const min = hue || neutral ? -reach : 0;
    const set = (value: number): void => {
      const { [name]: _, ...others } = cropper.edit.adjust ?? {};
      const next = value ? { ...others, [name]: (neutral * unit + value) / unit } : others;
      cropper.edit = { ...cropper.edit, adjust: Object.keys(next).length > 0 ? next : undefined };
    };
    const text = `${min < 0 && value > 0 ? '+' : ''}${value}${hue ? '°' : ''}`;
    return slider({ label: t(name), min, max: reach, value, text, set, cropper });
  });
}

function size({ t, chosen, choose }: PanelModel): TemplateResult {
  const sizes: [string, Output['size']][] = [
    [t('automatic'), undefined],
    [t('original'), 'original'],
    ...LONGER_SIDES.map((pixels): [string, Output['size']] => [
      t('longerSide', { pixels }),
      { maxWidth: pixels, maxHeight: pixels },
    ]),
  ];
  const options = sizes.map(([label, size]) => ({
    label,
    chosen: JSON.stringify(size) === JSON.stringify(chosen.size),
    choose: () => choose({ size }),
  }));
  return choices('size', t('size'), options);
}

function format({ editor, t, chosen, choose }: PanelModel): TemplateResult {
  const options = (['auto', ...(editor.formats ?? FORMATS)] as const).map((format) => ({
    label: format === 'auto' ? t('automatic') : format === 'webp' ? 'WebP' : format.toUpperCase(),
    chosen: format === (chosen.format ?? editor.output?.format ?? 'auto'),
    choose: () => choose({ format }),
  }));
  return choices('format', t('format'), options);
}

function quality({ editor, t, chosen, choose }: PanelModel): TemplateResult | undefined {
  const asked = chosen.format ?? editor.output?.format ?? 'auto';
  if ((asked === 'auto' ? editor.cropper.photo?.info.format : asked) === 'png') return undefined;
  const value = Math.round((chosen.quality ?? editor.output?.quality ?? DEFAULT_QUALITY) * 100);
  const set = (percent: number): void => choose({ quality: percent / 100 });
  return slider({ label: t('quality'), min: 1, max: 100, value, text: `${value}%`, set });
}

const PANELS: Partial<Record<Tool, (model: PanelModel) => unknown>> = {
  aspect: aspects,
  zoom,
  position,
  adjust: adjustments,
  size,
  format,
  quality,
};

export const panel = (model: PanelModel, tab: Tab): unknown[] =>
  TABS[tab].filter(model.has).map((tool) => PANELS[tool]?.(model));
