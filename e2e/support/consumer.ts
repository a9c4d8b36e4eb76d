import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join, resolve } from 'node:path';

const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.wasm': 'application/wasm' };

export const VITE = resolve('node_modules/vite/bin/vite.js');

export const sh = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** Packs the built package into a folder, and gives the tarball's path. */
export const pack = (folder) =>
  join(
    folder,
    sh('.', 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', folder).trim().split('\n').at(-1),
  );

/** A new project outside the checkout, with `spec` installed. */
export function consumerOf(spec, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'offcut-app-'));
  for (const [name, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  sh(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', spec);
  return folder;
}

/** Runs Vite's dev server in a folder, on a loopback port of its own. */
export async function startVite(cwd) {
  const vite = spawn(process.execPath, [VITE, '--host', '127.0.0.1', '--port', '0'], {
    cwd,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' },
  });
  const exited = once(vite, 'exit');
  const url = await new Promise((found, fail) => {
    let printed = '';
    const read = (text) => {
      printed += text;
      const [address] = /http:\S+\//.exec(printed) ?? [];
      if (address) found(address);
    };
    for (const stream of [vite.stdout, vite.stderr]) stream.on('data', read);
    exited.then(() => fail(new Error(`Vite has ended:\n${printed}`)));
  });
  return { url, stop: () => vite.kill() && exited };
}

/** Serves a folder on a loopback port of its own, under `base`. */
export async function serveFolder(folder, { base = '/', headers = {} } = {}) {
  const server = createServer((request, response) => {
    try {
      const pathname = new URL(request.url, 'http://127.0.0.1').pathname.replace(/\/$/, '/index.html');
      if (!pathname.startsWith(base)) throw new Error('Outside the base.');
      const body = readFileSync(join(folder, pathname.slice(base.length)));
      response.writeHead(200, { 'content-type': TYPES[extname(pathname)] ?? 'text/plain', ...headers }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}${base}`, close: () => server.close().closeAllConnections() };
}
