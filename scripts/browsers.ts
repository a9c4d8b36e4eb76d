import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

function onPath(...names: string[]): string[] {
  return (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
}

/** The browser that OFFCUT_CHROMIUM names, else one on PATH, else Playwright's own. */
export function findChromium(): string | undefined {
  const paths = [
    ...onPath('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'),
    chromium.executablePath(),
  ];
  return process.env.OFFCUT_CHROMIUM || paths.find((path) => existsSync(path));
}

/** The browser that OFFCUT_FIREFOX names, else one on PATH. */
export function findFirefox(): string {
  const path =
    process.env.OFFCUT_FIREFOX || onPath('firefox-esr', 'firefox').find((candidate) => existsSync(candidate));
  if (!path) throw new Error('Firefox is not on PATH. Install it, or set OFFCUT_FIREFOX.');
  return path;
}

/** With these, Firefox's `VideoDecoder` takes HEVC through the system's ffmpeg libraries. */
export const FIREFOX_HEVC = { 'dom.media.webcodecs.h265.enabled': true, 'media.hevc.enabled': true };
