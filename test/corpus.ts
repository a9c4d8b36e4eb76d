import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';

const folder = process.env.OFFCUT_CORPUS;

/** The corpus's JPEGs, with their listed outcomes and upright sizes. Empty without OFFCUT_CORPUS. */
export const corpusJpegs = (folder ? readFileSync(join(folder, 'expected.tsv'), 'utf8').split('\n') : [])
  .map((line) => line.split('\t'))
  .filter(([name]) => /\.jpe?g$/.test(name))
  .map(([name, outcomes, width, height]) => ({
    name,
    path: join(folder, name),
    outcomes: outcomes.split('|'),
    width: +width,
    height: +height,
  }));

export const rgba = (image) => image.toColourspace('srgb').ensureAlpha().raw().toBuffer();

/** Upright and in sRGB, as libvips sees it. */
export const upright = (file, options) =>
  sharp(file, { autoOrient: true, failOn: 'none', limitInputPixels: false, ...options });
