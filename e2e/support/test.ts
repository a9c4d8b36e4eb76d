import { test as base } from '@playwright/test';
import { serve } from '../../scripts/static-server.ts';

export { expect } from '@playwright/test';

/** Playwright's `test`, with `baseURL` at a server for `/dist/`, `/demo/` and the empty page `/blank`. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  baseURL: async ({}, use) => {
    const server = await serve();
    await use(server.url);
    server.close();
  },
});
