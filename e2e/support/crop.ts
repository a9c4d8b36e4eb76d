/** Crops in the page. Gives the result with its `bytes`, or the error's `code` and `message`. */
export async function cropInPage(page, file, options = {}) {
  await page.route('**/photo', (route) => route.fulfill({ body: file }));
  const result = await page.evaluate(async (options) => {
    const { crop } = await import('/dist/index.js');
    return crop('/photo', options).then(
      async ({ blob, ...rest }) => ({ ...rest, base64: new Uint8Array(await blob.arrayBuffer()).toBase64() }),
      ({ code, message }) => ({ code, message }),
    );
  }, options);
  await page.unroute('**/photo');
  const bytes = Buffer.from(result.base64 ?? '', 'base64');
  return { ...result, bytes, blob: new Blob([bytes]) };
}

/** The RGBA that the browser itself shows for a file, through a CSS filter. */
export async function shownByBrowser(page, file, { width, height, filter = 'none' }) {
  const base64 = await page.evaluate(
    async ([data, width, height, filter]) => {
      const context = new OffscreenCanvas(width, height).getContext('2d');
      Object.assign(context, { filter, imageSmoothingQuality: 'high' });
      context.drawImage(await createImageBitmap(new Blob([Uint8Array.fromBase64(data)])), 0, 0, width, height);
      return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer).toBase64();
    },
    [file.toString('base64'), width, height, filter],
  );
  return Buffer.from(base64, 'base64');
}

/** Runs `source` in the worker before the worker's own code. */
export async function patchWorker(context, source) {
  await context.route('**/worker.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `${source};\n${await response.text()}` });
  });
}
