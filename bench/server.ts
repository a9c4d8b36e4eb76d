import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import ts from 'typescript';

const ROOT = new URL('..', import.meta.url);
const PAGE = '<!doctype html><input type="file"><script type="module" src="/bench/page/run.ts"></script>';
/** Workers have no import maps, so imports are rewritten. Offcut is measured as built. */
const IMPORTS = {
  '../../../src/main/index.ts': '/dist/index.js',
  '@jsquash/jpeg': '/node_modules/@jsquash/jpeg/index.js',
  '@jsquash/resize': '/node_modules/@jsquash/resize/index.js',
  pica: '/node_modules/pica/dist/pica.min.mjs',
  'wasm-vips': '/node_modules/wasm-vips/lib/vips-es6.js',
};
const TYPES: Record<string, string> = { '': 'text/html', '.wasm': 'application/wasm' };

/** Compiles the page up front, so that no contender's first run waits for the compiler. */
async function compilePage(): Promise<Map<string, string>> {
  const files = new Map([['/', PAGE]]);
  for (const entry of await readdir(new URL('bench/page', ROOT), { recursive: true })) {
    if (!entry.endsWith('.ts')) continue;
    const path = `bench/page/${entry.replaceAll('\\', '/')}`;
    let source = await readFile(new URL(path, ROOT), 'utf8');
    for (const [name, url] of Object.entries(IMPORTS)) source = source.replace(`from '${name}'`, `from '${url}'`);
    files.set(`/${path}`, ts.transpile(source, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext }));
  }
  return files;
}

/** Serves the benchmark's page on loopback, cross-origin isolated because wasm-vips needs threads. */
export async function servePage(): Promise<{ url: string; close(): void }> {
  const page = await compilePage();
  const server = createServer(async (request, response) => {
    try {
      const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
      if (!page.has(pathname) && !/^\/(dist|node_modules)\//.test(pathname)) throw new Error('Not served.');
      const body = page.get(pathname) ?? (await readFile(new URL(`.${pathname}`, ROOT)));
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
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, close: () => server.close() };
}
