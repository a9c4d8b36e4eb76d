import { mkdirSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import sharp from 'sharp';
import { serve } from '../../scripts/static-server.ts';
import { demoUploads } from '../../server/demo.ts';
import { difference, waves } from './stage.ts';
import { test as base, expect } from './test.ts';

export { expect };

const CSP = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

export const jpeg = await waves({ width: 1200, height: 800 }).jpeg({ quality: 92 }).toBuffer();
export const file = (name = 'lake.jpg', buffer = jpeg) => ({ name, buffer, mimeType: 'image/jpeg' });

/** Holds a picture against sharp's crop of the photo. */
export async function expectCrop(bytes, { x, y, width, height }, size, source = sharp(jpeg)) {
  expect(await sharp(bytes).metadata()).toMatchObject(size);
  const expected = await source.extract({ left: x, top: y, width, height }).png().toBuffer();
  expect(await difference(bytes, expected, 0)).toBeLessThan(3);
}

/** A form with a field in it, under a strict CSP. In the page they are `window.form` and `window.field`. */
class Field {
  /** What `/sink` has got. */
  requests = [];
  /** How `/sink` answers. */
  answer = (response) => response.end('stored');

  constructor(page) {
    this.page = page;
    this.dialog = page.getByRole('dialog');
    this.rows = page.getByRole('listitem');
    this.alert = page.locator('offcut-input [part=error]');
  }

  routes = {
    '/form': (_, response) =>
      response.writeHead(200, { 'content-type': 'text/html; charset=utf-8', ...this.headers }).end(this.html),
    '/lake.jpg': (_, response) => response.end(jpeg),
    '/favicon.ico': (_, response) => response.end(),
    '/sink': async (request, response) => {
      const { headers, method } = request;
      response.setHeader('access-control-allow-origin', '*').setHeader('access-control-allow-headers', '*');
      if (method === 'OPTIONS') return response.end();
      const form = await new Response(await buffer(request), { headers }).formData();
      const record = { headers, form, closed: false };
      response.on('close', () => Object.assign(record, { closed: true }));
      this.requests.push(record);
      this.answer(response);
    },
  };

  async open(body, { action = '/sink', head = '', strict = true } = {}) {
    this.headers = strict ? { 'content-security-policy': CSP } : {};
    this.html = `<!doctype html><html lang="en"><title>Form</title>${head}
      <script type="module" src="/dist/elements.js"></script><main><h1>Form</h1>
      <form id="form" method="post" enctype="multipart/form-data" action="${action}">${body}<button>Save</button></form>`;
    await this.page.goto('/form');
    await this.page.evaluate(() => {
      Object.assign(window, { field: document.querySelector('offcut-input'), events: [] });
      for (const name of ['input', 'change', 'offcut-error', 'offcut-remove']) {
        form.addEventListener(name, ({ detail }) => events.push(detail?.error?.code ?? name));
      }
      window.lake = async (name = 'lake.jpg') => new File([await (await fetch('/lake.jpg')).blob()], name);
    });
  }

  button(name) {
    return this.page.getByRole('button', { name });
  }

  async choose(files = file(), opener = this.button(/^(Choose|Replace)/)) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), opener.click()]);
    await chooser.setFiles(files);
  }

  /** Waits for the editor, and returns its edit. */
  async editing(edit) {
    await expect(this.dialog.locator('.selection')).toBeFocused();
    return this.dialog.locator('offcut-editor').evaluate((editor, edit) => {
      if (edit) editor.edit = edit;
      return editor.edit;
    }, edit);
  }

  async apply(edit) {
    await this.editing(edit);
    await this.button('Apply').click();
    await expect(this.dialog).toHaveCount(0);
  }

  expectItems(...statuses) {
    return expect
      .poll(() => this.page.evaluate(() => field.items.map(({ status }) => status)), { intervals: [30] })
      .toEqual(statuses);
  }

  /** The form's entries, with a file as its name. */
  entries() {
    return this.page.evaluate(() => [...new FormData(form)].map(([name, value]) => [name, value.name ?? value]));
  }

  async submit() {
    const [response] = await Promise.all([this.page.waitForNavigation(), this.button('Save').click()]);
    return response;
  }

  async stored(url) {
    return (await this.page.request.get(url)).body();
  }
}

export const bytesOf = async (blob) => Buffer.from(await blob.arrayBuffer());

/** Playwright's `test` with a `field`, served beside the real upload endpoint. A page error or CSP report fails it. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  routes: ({}, use) => use({}),
  baseURL: async ({ routes }, use, { outputDir }) => {
    mkdirSync(outputDir, { recursive: true });
    const uploads = demoUploads(outputDir);
    const server = await serve(0, { ...uploads, routes: Object.assign(routes, uploads.routes) });
    await use(server.url);
    server.close();
  },
  field: async ({ page, routes }, use) => {
    const errors = [];
    const field = new Field(page);
    Object.assign(routes, field.routes);
    page.on('pageerror', (error) => errors.push(error));
    page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && errors.push(message.text()));
    await page.emulateMedia({ reducedMotion: 'reduce' });
    await use(field);
    expect(errors).toEqual([]);
  },
});
