import { readdirSync, readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { FIREFOX_HEVC, findChromium, findFirefox } from '../scripts/browsers.ts';

export type Engine = 'chromium' | 'firefox';

/** A fresh browser, on a page whose file input holds the photo. */
export interface Session {
  version: string;
  pids: number[];
  evaluate<Value>(expression: string): Promise<Value>;
  close(): Promise<void>;
}

export async function openSession(engine: Engine, url: string, photo: string): Promise<Session> {
  if (engine === 'firefox') return openFirefox(url, photo);
  const browser = await chromium.launch({ executablePath: findChromium() });
  const page = await browser.newPage();
  await page.goto(url);
  await page.setInputFiles('input', photo);
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  return {
    version: `Chromium ${browser.version()}`,
    pids: processInfo.map(({ id }) => id),
    evaluate: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  };
}

/** Playwright drives only its own build of Firefox. */
async function openFirefox(url: string, photo: string): Promise<Session> {
  const { launch } = await import('puppeteer-core');
  const browser = await launch({ browser: 'firefox', executablePath: findFirefox(), extraPrefsFirefox: FIREFOX_HEVC });
  const page = await browser.newPage();
  await page.goto(url);
  await (await page.$('input'))?.uploadFile(photo);
  return {
    version: (await browser.version()).replace('firefox/', 'Firefox '),
    pids: process.platform === 'linux' ? withDescendants(browser.process()?.pid ?? 0) : [],
    evaluate: (expression) => page.evaluate(expression) as Promise<never>,
    close: () => browser.close(),
  };
}

function withDescendants(root: number): number[] {
  const parents = readdirSync('/proc').flatMap((pid): [number, number][] => {
    try {
      return [[Number(pid), Number(/^PPid:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1])]];
    } catch {
      return [];
    }
  });
  const family = (pid: number): number[] => [
    pid,
    ...parents.flatMap(([child, parent]) => (parent === pid && child ? family(child) : [])),
  ];
  return family(root);
}
