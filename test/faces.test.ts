import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { crop, cropPreset, open, probe } from '../dist/node.js';
import { holds, people } from './people.ts';
import { bytesOf } from './pixels.ts';
import { scene } from './scene.ts';

const small = { size: { width: 32 } };
const middleOf = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2, width: 0, height: 0 });
const isAt = (label) => (face) => holds(label, middleOf(face));
const [, , three] = people;

async function facesIn(file) {
  const photo = await open(file);
  return photo.findFaces().finally(() => photo.close());
}

describe('findFaces', () => {
  test('finds every labelled face, and little else', async () => {
    for (const { file, faces } of people) {
      const found = await facesIn(file);
      expect(faces.filter((label) => !found.some(isAt(label)))).toEqual([]);
      expect(found.length).toBeLessThanOrEqual(faces.length + 1);
    }
  });

  test('finds faces of 6% of the longer side, in upright pixels', async () => {
    const wide = await sharp(three.file).extend({ right: 1280, background: '#888' }).toBuffer();
    const turned = await sharp(wide).rotate(270).withMetadata({ orientation: 6 }).toBuffer();
    const found = await facesIn(turned);
    expect(three.faces.map((label) => found.some(isAt(label)))).toEqual([true, true, true]);
  });

  test('takes a sliver and a single pixel', async () => {
    for (const [width, height] of [
      [1, 1],
      [3000, 2],
    ])
      expect(await facesIn(await scene(width, height).png().toBuffer())).toEqual([]);
  });
});

describe("position: 'faces'", () => {
  test('keeps 97% of the faces that banner, square and story crops can keep', async () => {
    let [kept, most] = [0, 0];
    for (const { file, faces } of people) {
      const { width, height } = await probe(file);
      for (const aspect of [3, 1, 9 / 16]) {
        const { rect } = (await crop(file, { aspect, position: 'faces', ...small })).edit;
        expect(rect.width === width || rect.height === height).toBe(true);
        const countIn = (place) => faces.filter((face) => holds(place, face)).length;
        const places = faces.map(({ x, y }) => ({
          ...rect,
          x: Math.min(x, width - rect.width),
          y: Math.min(y, height - rect.height),
        }));
        kept += countIn(rect);
        most += Math.max(...places.map(countIn));
      }
    }
    expect(kept / most).toBeGreaterThanOrEqual(0.97);
  });

  test.each([{ rotate: 7 }, { rotate: -5, flipX: true }])('keeps them under %j, with no empty corner', async (edit) => {
    const options = { ...edit, aspect: 3, position: 'faces', format: 'png', size: { width: 900 } };
    const file = await bytesOf(await crop(people[3].file, options));
    expect((await facesIn(file)).length).toBeGreaterThanOrEqual(4);
    expect((await sharp(file).stats()).isOpaque).toBe(true);
  });

  test("with no face, both positions act as 'attention'", async () => {
    const spot = { input: await scene(200, 200).png().toBuffer(), left: 680, top: 50 };
    const file = await sharp({ create: { width: 900, height: 300, channels: 3, background: '#789' } })
      .composite([spot])
      .jpeg()
      .toBuffer();
    const rectFor = async (position) => (await crop(file, { aspect: 1, position, ...small })).edit.rect;
    const subject = await rectFor('attention');
    expect(subject.x).toBeGreaterThan(500);
    expect([await rectFor('faces'), await rectFor('portrait')]).toEqual([subject, subject]);
  });
});

describe("position: 'portrait'", () => {
  test('frames the main face as head and shoulders, alike for all of a preset', async () => {
    const outputs = { small, large: { size: { width: 256 } } };
    const { small: first, large } = await cropPreset(three.file, { aspect: 1, position: 'portrait', outputs });
    const { rect } = large.edit;
    expect(first.edit.rect).toEqual(rect);
    const [main] = await facesIn(three.file);
    const face = three.faces.find((label) => isAt(label)(main));
    const { x, y } = middleOf(face);
    expect((x - rect.x) / rect.width).toBeCloseTo(0.5, 1);
    expect((y - rect.y) / rect.height).toBeCloseTo(0.45, 1);
    expect(face.height / rect.height).toBeGreaterThan(0.25);
    expect(face.height / rect.height).toBeLessThan(0.5);
  });

  test('takes more of the photo sooner than enlarge it', async () => {
    const widthFor = async (width) =>
      (await crop(three.file, { position: 'portrait', size: { width } })).edit.rect.width;
    expect([await widthFor(1000), await widthFor(1500)]).toEqual([1000, 1350]);
  });
});
