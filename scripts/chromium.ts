import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser that OFFCUT_CHROMIUM names, else one on PATH, else Playwright's own. */
export function findChromium(): string | undefined {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.OFFCUT_CHROMIUM || [...onPath, chromium.executablePath()].find((path) => existsSync(path));
}
