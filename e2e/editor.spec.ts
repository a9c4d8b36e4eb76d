import { readFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import sharp from 'sharp';
import { difference, expect, near, photo, test } from './support/stage.ts';

async function mount(stage, attributes = '') {
  await stage.open(`<offcut-editor id="editor" ${attributes}></offcut-editor>`);
  await stage.load();
}

const button = (page, name) => page.getByRole('button', { name, exact: true });
const applied = (page) =>
  page.evaluate(() => {
    const { blob, width, height } = events.findLast(({ name }) => name === 'apply')?.result ?? {};
    return blob && { width, height, type: blob.type, bytes: blob.size };
  });

test('each tool changes the edit by one step', async ({ stage, page }) => {
  await mount(stage);
  await page.getByRole('radio', { name: '1:1' }).check();
  await page.getByLabel('Width').fill('800');
  await page.getByLabel('Left', { exact: true }).fill('9999');
  await page.keyboard.press('Enter');
  expect(await stage.rect()).toEqual(near({ x: 1600, y: 400, width: 800, height: 800 }));
  await expect(page.getByLabel('Left', { exact: true })).toHaveValue('1600');
  await button(page, 'Rotate right').click();
  await button(page, 'Flip vertically').click();
  const dial = await page.locator('.dial').boundingBox();
  await stage.drag([dial.x + 200, dial.y + 20], [dial.x + 150, dial.y + 20]);
  expect(await stage.get('tilt')).toBe(10);
  await page.getByRole('slider', { name: 'Zoom' }).fill('1');
  expect(await stage.get('zoom')).toBeCloseTo(2);
  await page.getByRole('tab', { name: 'Adjust' }).click();
  const sepia = await page.getByRole('slider', { name: 'Sepia' }).boundingBox();
  await stage.drag([sepia.x + 8, sepia.y + 12], [sepia.x + 400, sepia.y + 12], { steps: 6 });
  expect(await stage.get('edit')).toMatchObject({ flipY: true, aspect: 1, adjust: { sepia: 1 } });
  expect(await stage.get('undoCount')).toBe(8);
  await stage.expectToShow();

  await page.keyboard.press('Control+z');
  await expect(page.getByRole('slider', { name: 'Sepia' })).toHaveValue('0');
  await button(page, 'Redo').click();
  const edited = await stage.get('edit');
  await button(page, 'Reset').click();
  await stage.expectToShow(photo);
  await button(page, 'Undo').click();
  expect(await stage.get('edit')).toEqual(edited);
});

test('presets can be replaced, and those outside the allowed range are left out', async ({ stage, page }) => {
  await mount(stage, 'aspects="original 1:1 9:16 21:9" min-aspect="1"');
  await expect(page.locator('.aspect label')).toHaveText(['Original', '1:1', '21:9']);
  await page.getByRole('radio', { name: 'Original' }).check();
  await stage.call('straighten', 0.3);
  await expect(page.getByRole('radio', { name: 'Original' })).toBeChecked();
  const { width, height } = await stage.rect();
  expect(width / height).toBeCloseTo(1.5);
});

test('the size that is shown is that of the file that Apply gives', async ({ stage, page }) => {
  await mount(stage);
  await page.getByRole('tab', { name: 'Output' }).click();
  await page.getByRole('radio', { name: 'Up to 512 px' }).check();
  await page.getByRole('radio', { name: 'WebP' }).check();
  const summary = page.locator('[part=summary]');
  const kilobytes = async () => {
    await expect(summary).toHaveText(/^512 × 341 · .* kB$/);
    return Number((await summary.textContent()).match(/([\d.]+) kB/)[1]);
  };
  const fine = await kilobytes();
  await page.getByRole('slider', { name: 'Quality' }).fill('20');
  const coarse = await kilobytes();
  expect(coarse).toBeLessThan(fine * 0.8);
  const before = await page.evaluate(() => calls);
  await button(page, 'Apply').click();
  await expect.poll(() => applied(page)).toMatchObject({ width: 512, height: 341, type: 'image/webp' });
  expect(Number(((await applied(page)).bytes / 1000).toPrecision(3))).toBe(coarse);
  expect(await page.evaluate(() => calls)).toBe(before);
});

test('in a dialog it takes its settings, reports progress and applies', async ({ stage, page }) => {
  await stage.open(
    '<dialog style="width:500px"><offcut-editor><i slot="overlay">Face here</i></offcut-editor></dialog>',
  );
  await page.evaluate(async () => {
    const editor = Object.assign(document.querySelector('offcut-editor'), {
      aspect: 1,
      tools: ['rotate', 'aspect'],
      strings: { apply: 'Übernehmen' },
      output: { size: { width: 96, height: 96 }, format: 'png' },
    });
    const loading = editor.load('/photo', { edit: { rotate: 180 } });
    editor.parentElement.showModal();
    await loading;
  });
  await expect(page.getByRole('button')).toHaveCount(4);
  await expect(page.getByRole('radio')).toHaveCount(0);
  await expect(page.getByText('Face here')).toBeVisible();
  await stage.events();
  await button(page, 'Übernehmen').click();
  await expect.poll(() => applied(page)).toMatchObject({ width: 96, height: 96, type: 'image/png' });
  expect(await stage.events()).toEqual(['progress', 'apply']);
});

test('Cancel stops a save, and a failed save says why', async ({ stage, page }) => {
  await mount(stage);
  await stage.events();
  const reason = await page.evaluate(() => {
    const saving = editor.apply().catch(({ name }) => name);
    editor.shadowRoot.querySelector('[part~=cancel]').click();
    return saving;
  });
  expect([reason, await stage.events()]).toEqual(['AbortError', ['cancel']]);
  await page.evaluate(() => {
    editor.output = { size: { width: 128_000 } };
  });
  await button(page, 'Apply').click();
  await expect(page.locator('.footer').getByRole('alert')).toContainText('could not be saved');
  expect(await stage.events()).toContain('error');
});

for (const [colorScheme, width] of [
  ['light', 1100],
  ['dark', 360],
]) {
  test(`axe finds nothing on any tab: ${colorScheme}, ${width} px`, async ({ stage, page }) => {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await stage.open(`<style>:root { color-scheme: light dark; background: Canvas }</style>
      <main><h1>Crop</h1><offcut-editor id="editor"></offcut-editor><offcut-preview for="editor"></offcut-preview></main>`);
    await stage.load();
    await page.getByRole('tab').first().focus();
    for (const name of ['Crop', 'Adjust', 'Output']) {
      await expect(page.getByRole('tabpanel', { name })).toBeVisible();
      expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
      await page.getByRole('tab', { name }).press('ArrowRight');
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });
}

test('the demo opens on its sample under a strict policy, and takes a pick, a drop and a paste', async ({
  stage,
  page,
}) => {
  await page.route('**/demo/', async (route) => {
    const response = await route.fetch();
    const policy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src blob: data:";
    await route.fulfill({ response, headers: { ...response.headers(), 'content-security-policy': policy } });
  });
  await page.addInitScript(() => {
    window.violations = [];
    addEventListener('securitypolicyviolation', ({ violatedDirective }) => violations.push(violatedDirective));
  });
  await page.route('**/photo', (route) => route.fulfill({ body: photo }));
  await page.goto('/demo/');
  await expect(page.locator('#photo')).toContainText(/sample\.jpg.*On screen in \d+ ms/s, { timeout: 15_000 });
  for (const way of ['drop', 'paste']) {
    await page.evaluate(async (way) => {
      const data = new DataTransfer();
      data.items.add(new File([await (await fetch('/photo')).blob()], `${way}.jpg`));
      dispatchEvent(
        way === 'drop' ? new DragEvent(way, { dataTransfer: data }) : new ClipboardEvent(way, { clipboardData: data }),
      );
    }, way);
    await expect(page.locator('#photo')).toContainText(`${way}.jpg 2400 × 1600`);
  }
  await page.setInputFiles('[type=file]', { name: 'me.jpeg', mimeType: 'image/jpeg', buffer: photo });
  await expect(page.locator('#photo')).toContainText('me.jpeg 2400 × 1600');
  const shown = await stage.shown();
  await button(page, 'Apply').click();
  await expect(page.locator('dl')).toContainText(/decode\d+ ms/);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Download' }).click(),
  ]);
  expect(download.suggestedFilename()).toBe('me.jpg');
  const saved = readFileSync(await download.path());
  const expected = await sharp(photo).extract({ left: 240, top: 160, width: 1920, height: 1280 }).toBuffer();
  expect(Math.max(await difference(saved, expected), await difference(shown, expected))).toBeLessThan(3);
  expect(await page.evaluate(() => violations)).toEqual([]);
});
