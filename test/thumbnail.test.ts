import sharp from 'sharp';
import { expect, test } from 'vitest';
import { open } from '../dist/node.js';
import { psnr, scene } from './scene.ts';
import { withTags, withThumbnail } from './tools.ts';

const plain = await scene(800, 600).withIccProfile('p3').jpeg().toBuffer();
/** As a camera's, it has the photo's numbers and no profile. */
const shrunk = (width, height) =>
  sharp(plain, { ignoreIcc: true }).resize(width, height, { fit: 'contain' }).jpeg({ quality: 95 }).toBuffer();

async function previewOf(file) {
  const photo = await open(file);
  const drafts = [];
  const whole = await photo.preview({ maxWidth: 400, onDraft: (...draft) => drafts.push(draft) });
  const { warnings } = await photo.crop({ size: { width: 64 } });
  photo.close();
  return { drafts, whole, warnings };
}

test('a preview shows the thumbnail first, turned and coloured as the photo is', async () => {
  const file = withTags(withThumbnail(plain, await shrunk(160, 120)), '-Orientation=6');
  const { drafts } = await previewOf(file);
  const [[picture, rect]] = drafts;
  expect([drafts.length, picture.width, picture.height, rect]).toEqual([
    1,
    120,
    160,
    { x: 0, y: 0, width: 600, height: 800 },
  ]);
  const expected = await sharp(file).rotate().resize(120).ensureAlpha().raw().toBuffer();
  expect(psnr(picture.data, expected)).toBeGreaterThan(30);
});

test.each([
  ['has black bars', () => shrunk(160, 160)],
  ['is cut off', async () => (await shrunk(160, 120)).subarray(0, 2000)],
  ['is no picture', () => Buffer.from([0xff, 0xd8, 0xff, 0xdb, 9, 9])],
])('a thumbnail that %s is not shown, and does no harm', async (_, make) => {
  const { drafts, whole, warnings } = await previewOf(withThumbnail(plain, await make()));
  expect([drafts.length, warnings]).toEqual([0, []]);
  expect(Buffer.compare(Buffer.from(whole.data), Buffer.from((await previewOf(plain)).whole.data))).toBe(0);
});
