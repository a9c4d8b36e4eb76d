import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { crop } from '../dist/node.js';
import { corpus } from '../test/corpus.ts';
import { expect, test } from './support/test.ts';

const noise = { type: 'gaussian', mean: 128, sigma: 40 };
const photo = await sharp({ create: { width: 900, height: 600, channels: 3, background: 'grey', noise } })
  .withMetadata({ orientation: 6 })
  .jpeg()
  .toBuffer();
const inNode = async (file, options) => Buffer.from(await (await crop(file, options)).blob.arrayBuffer());

async function inBrowser(page, file, options) {
  await page.route('**/photo', (route) => route.fulfill({ body: file }));
  return page.evaluate(async (options) => {
    const { crop } = await import('/dist/index.js');
    return crop('/photo', options).then(
      async ({ blob }) => [...new Uint8Array(await blob.arrayBuffer())],
      ({ code }) => code,
    );
  }, options);
}

async function expectSameAsNode(page, file, options) {
  expect(Buffer.from(await inBrowser(page, file, options)).equals(await inNode(file, options))).toBe(true);
}

test.beforeEach(({ page }) => page.goto('/blank'));

test('every format has the same bytes as in Node', async ({ page }) => {
  for (const format of ['jpeg', 'webp', 'png']) await expectSameAsNode(page, photo, { format, size: { width: 90 } });
});

test("the corpus's phone photos have the same bytes as in Node", async ({ page }) => {
  test.skip(corpus.length === 0, 'OFFCUT_CORPUS is not set');
  for (const { path, width, height } of corpus.filter(({ name }) => /\.jpe?g$/.test(name))) {
    if (width * height > 7e6 && width * height < 2e7)
      await expectSameAsNode(page, readFileSync(path), { size: { width: 200 } });
  }
});

for (const name of ['worker.js', 'kernel.wasm']) {
  test(`a 404 for ${name} fails the call, and the next one works`, async ({ page, context }) => {
    await context.route(`**/${name}`, (route) => route.fulfill({ status: 404 }));
    expect(await inBrowser(page, photo, { size: { width: 90 } })).toBe('worker-failed');
    await context.unroute(`**/${name}`);
    await expectSameAsNode(page, photo, { size: { width: 90 } });
  });
}

test('a preview is an upright bitmap', async ({ page }) => {
  const size = await page.evaluate(
    async (bytes) => {
      const { open } = await import('/dist/index.js');
      const bitmap = await (await open(new Uint8Array(bytes))).preview({ maxWidth: 100, maxHeight: 90 });
      return [bitmap instanceof ImageBitmap, bitmap.width, bitmap.height];
    },
    [...photo],
  );
  expect(size).toEqual([true, 60, 90]);
});

test('the demo crops a picked photo and offers it for download', async ({ page }) => {
  await page.goto('/');
  await page.setInputFiles('input', { name: 'me.jpeg', mimeType: 'image/jpeg', buffer: photo });
  await expect(page.locator('output')).toContainText(/512 × 512.* ms/);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('a')]);
  expect(download.suggestedFilename()).toBe('me.jpg');
  expect(readFileSync(await download.path()).equals(await inNode(photo, { size: { width: 512, height: 512 } }))).toBe(
    true,
  );
});
