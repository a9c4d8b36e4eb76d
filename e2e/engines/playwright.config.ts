import { defineConfig } from '@playwright/test';

// Playwright is only the test runner here: it drives neither Debian's Firefox nor WebKitGTK.
export default defineConfig({
  testDir: '.',
  outputDir: '../../test-results',
  workers: 1,
  reporter: 'list',
  timeout: 180_000,
});
