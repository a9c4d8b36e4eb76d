import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from 'puppeteer-core';
import { FIREFOX_HEVC, findChromium, findFirefox } from '../../scripts/browsers.ts';

async function puppeteer(options) {
  const browser = await launch({ ...options, defaultViewport: { width: 1000, height: 700 } });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (script, ...args) => page.evaluate(script, ...args),
    async drag([x, y], [toX, toY]) {
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(toX, toY, { steps: 5 });
      await page.mouse.up();
    },
    close: () => browser.close(),
  };
}

/** WebKitGTK, through plain WebDriver. It needs a display. */
async function webkit() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const driver = spawn('WebKitWebDriver', [`--port=${port}`], { stdio: 'ignore' });
  await once(driver, 'spawn');
  const send = async (path, body, method = 'POST') => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  for (let tries = 0; tries < 50 && !(await send('/status', undefined, 'GET').catch(() => false)); tries++)
    await sleep(100);
  const { sessionId } = await send('/session', { capabilities: { alwaysMatch: { timeouts: { script: 120_000 } } } });
  const session = `/session/${sessionId}`;
  const moveTo = ([x, y]) => ({ type: 'pointerMove', x: Math.round(x), y: Math.round(y), duration: 50 });
  return {
    goto: (url) => send(`${session}/url`, { url }),
    evaluate: (script, ...args) =>
      send(`${session}/execute/sync`, { script: `return (${script})(...arguments)`, args }),
    drag(from, to) {
      const halfway = from.map((at, axis) => (at + to[axis]) / 2);
      const actions = [
        moveTo(from),
        { type: 'pointerDown', button: 0 },
        moveTo(halfway),
        moveTo(to),
        { type: 'pointerUp', button: 0 },
      ];
      return send(`${session}/actions`, { actions: [{ type: 'pointer', id: 'mouse', actions }] });
    },
    close: () => send(session, undefined, 'DELETE').finally(() => driver.kill()),
  };
}

const firefox = (extraPrefsFirefox) =>
  puppeteer({ browser: 'firefox', executablePath: findFirefox(), extraPrefsFirefox });

/** Each starts a browser, and gives its `goto`, `evaluate`, `drag` and `close`. */
export const ENGINES = {
  // Chromium's sandbox refuses to run as root.
  Chromium: () => puppeteer({ executablePath: findChromium(), args: process.getuid?.() === 0 ? ['--no-sandbox'] : [] }),
  Firefox: () => firefox(FIREFOX_HEVC),
  'Firefox, resisting fingerprinting': () => firefox({ 'privacy.resistFingerprinting': true }),
  WebKit: webkit,
};
