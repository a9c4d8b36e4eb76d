import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
};

/** Serves the project's `dist/` and `demo/` on loopback. `/` leads to the demo and `/blank` is an empty page. */
export async function serve(port = 0): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    const path = (request.url ?? '/').replace(/\?.*/, '').replace(/^\/demo\/$/, '/demo/index.html');
    if (path === '/') return response.writeHead(302, { location: '/demo/' }).end();
    if (path === '/blank') {
      return response
        .writeHead(200, { 'content-type': TYPES['.html'] })
        .end('<!doctype html><html lang="en"><title>Offcut</title><body>');
    }
    const served = /^\/(dist|demo)(\/\w[\w.-]*)+$/.test(path);
    const body = served && (await readFile(new URL(`..${path}`, import.meta.url)).catch(() => undefined));
    if (!body) return response.writeHead(404).end('Not found');
    response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' }).end(body);
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
