import { defineConfig } from '@playwright/test';
import { findChromium } from './scripts/browsers.ts';

export default defineConfig({
  testDir: 'e2e',
  testIgnore: 'engines/**',
  workers: 2,
  reporter: 'list',
  use: { launchOptions: { executablePath: findChromium() } },
});
