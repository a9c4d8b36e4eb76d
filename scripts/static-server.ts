import { readFile } from 'node:fs/promises';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
  '.jpg': 'image/jpeg',
  '.png': 'image/png',
  '.webp': 'image/webp',
};

/** What a server offers beside the project's own files. */
export interface Extras {
  /** Handlers by exact path. */
  routes?: Record<string, RequestListener>;
  /** Folders on disk, by the first segment of their URLs. */
  folders?: Record<string, string>;
}

/** A folder of the project. */
export const projectFolder = (name: string): string => fileURLToPath(new URL(`../${name}`, import.meta.url));

async function sendFile(response: ServerResponse, path: string, folders: Record<string, string>): Promise<void> {
  const [, top = '', rest = ''] = /^\/(\w+)((?:\/\w[\w.-]*)+)$/.exec(path) ?? [];
  const folder = Object.hasOwn(folders, top) && folders[top];
  const body = folder && (await readFile(join(folder, rest)).catch(() => undefined));
  if (!body) response.writeHead(404).end('Not found');
  else response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' }).end(body);
}

/** Serves the project's `dist/` and `demo/` on loopback. `/` leads to the demo and `/blank` is an empty page. */
export async function serve(port = 0, { routes, folders }: Extras = {}): Promise<{ url: string; close(): void }> {
  const server = createServer((request, response) => {
    const path = (request.url ?? '/').replace(/\?.*/, '').replace(/^\/demo\/$/, '/demo/index.html');
    if (routes?.[path]) return routes[path](request, response);
    if (path === '/') return response.writeHead(302, { location: '/demo/' }).end();
    if (path === '/blank') {
      return response
        .writeHead(200, { 'content-type': TYPES['.html'] })
        .end('<!doctype html><html lang="en"><title>Offcut</title><body>');
    }
    return sendFile(response, path, { dist: projectFolder('dist'), demo: projectFolder('demo'), ...folders });
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
