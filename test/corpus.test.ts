import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { crop, probe } from '../dist/node.js';
import { corpusJpegs, rgba, upright } from './corpus.ts';
import { psnr } from './scene.ts';

// CMYK is read only from one interleaved sequential scan.
const UNSUPPORTED = /baseline\/32x32x8_cmyk\.jpg|progressive.*(cmyk|four_components)/;

describe('corpus', () => {
  test.skipIf(!process.env.OFFCUT_CORPUS)('has JPEGs', () => expect(corpusJpegs.length).toBeGreaterThan(50));

  for (const { name, path, outcomes, width, height } of corpusJpegs) {
    test(name, async () => {
      const file = readFileSync(path);
      const result = await crop(file, { size: { maxWidth: 800, maxHeight: 800 }, format: 'png' }).catch(
        (error) => error,
      );
      expect(UNSUPPORTED.test(name) ? ['unsupported-format'] : outcomes, result.message).toContain(result.code ?? 'ok');
      if (result.code) return;
      expect(await probe(file)).toMatchObject({ width, height });
      const ours = await rgba(sharp(await result.blob.arrayBuffer()));
      // These two have table-based profiles, which are not applied; the result must say so.
      const ignoreIcc = /icc_profile_big|weird_sampling_2/.test(name);
      if (ignoreIcc) expect(result.warnings).toMatchObject([{ code: 'profile-ignored' }]);
      const theirs = await rgba(upright(file, { ignoreIcc }).resize(result.width, result.height, { fit: 'fill' }));
      // libvips gives CMYK a press profile, where Offcut converts by formula.
      const cmyk = (await upright(file).metadata()).space === 'cmyk';
      expect(psnr(ours, theirs)).toBeGreaterThan(cmyk ? 12 : result.width === width ? 40 : 33);
    });
  }
});
