import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFolder } from '../src/node/packages.ts';

/** Offcut is measured as built, and so is the benchmark's page. */
export const DIST = join(dirname(createRequire(import.meta.url).resolve('offcut/package.json')), 'dist');

const PAGE = '<!doctype html><input type="file"><script type="module" src="/dist/race/run.js"></script>';
const TYPES: Record<string, string> = { '': 'text/html', '.wasm': 'application/wasm' };

function fileFor(pathname: string): string {
  if (pathname.startsWith('/dist/')) return join(DIST, pathname.slice('/dist/'.length));
  const [, name = '', rest = ''] = /^\/node_modules\/((?:@[\w-]+\/)?[\w-]+)\/(.+)/.exec(pathname) ?? [];
  if (!name || !packageFolder(name)) throw new Error('Not served.');
  return join(packageFolder(name), rest);
}

/** Serves the benchmark's page on loopback, cross-origin isolated because wasm-vips needs threads. */
export async function servePage(): Promise<{ url: string; latencyMs: number; close(): void }> {
  const server = createServer(async (request, response) => {
    if (page.latencyMs > 0) await sleep(page.latencyMs);
    try {
      const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
      const body = pathname === '/' ? PAGE : await readFile(fileFor(pathname));
      response.writeHead(200, {
        'Content-Type': TYPES[extname(pathname)] ?? 'text/javascript',
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
      });
      response.end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    latencyMs: 0,
    close: () => server.close(),
  };
  return page;
}
