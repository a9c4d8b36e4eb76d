import { chmodSync, cpSync, readdirSync, rmSync } from 'node:fs';
import type { Plugin, Rolldown, UserConfig } from 'vite';
import { BROWSER_ENTRIES, BUNDLED_PACKAGES, CODECS, NODE_ENTRIES, PLAIN_WASM } from '../entries.ts';
import { type Bundle, bundlesConfig } from './bundle.ts';
import { raceBundles } from './race.ts';

/** The codecs get compiled modules from the host. Left in, their own URLs would send bundlers after missing files. */
const dropCodecUrls: Rolldown.Plugin = {
  name: 'drop-codec-urls',
  transform: {
    filter: { id: /node_modules/, code: 'import.meta.url' },
    handler: (code) => ({
      // Padded to the same length, so that the map still holds.
      code: code.replace(/new URL\((['"][\w./-]+\.wasm['"]),\s*import\.meta\.url\)/g, (call, file) =>
        `({ href: ${file} })`.padEnd(call.length),
      ),
      map: null,
    }),
  },
};

/** An entry imports another from beside it, so that a page has one pipeline and one copy of each element. */
function shareEntries(entries: Record<string, string>, from: string): Rolldown.Plugin {
  const top = from.includes('/') ? '..' : '.';
  const shared = Object.entries(entries).filter(([name]) => name !== 'core' && name !== 'upload');
  return {
    name: 'share-entries',
    resolveId: {
      order: 'pre',
      filter: { id: shared.map(([, path]) => new RegExp(`${path.slice(path.lastIndexOf('/'))}$`)) },
      async handler(source, importer) {
        const id = importer && (await this.resolve(source, importer))?.id.replaceAll('\\', '/');
        const entry = shared.find(([, path]) => id?.endsWith(`/${path}`));
        return entry ? { id: `${top}/${entry[0]}.js`, external: true } : null;
      },
    },
  };
}

function entryBundles(platform: Bundle['platform'], entries: Record<string, string>): Bundle[] {
  return Object.entries(entries).map(([name, source]) => ({
    name,
    source,
    platform,
    // Node prints the line of an uncaught error, and downloads nothing.
    minify: platform === 'browser',
    // A bundler copies a worker and leaves its map behind, so a worker does not name its map.
    sourcemap: name.endsWith('worker') ? 'hidden' : true,
    external: ['react', 'vue', '@uppy/core', 'filepond'],
    plugins: [dropCodecUrls, shareEntries(entries, name)],
  }));
}

export const nodeBundles = entryBundles('node', NODE_ENTRIES);

export const codecBundles = Object.entries(CODECS).map(
  ([name, path]): Bundle => ({
    name,
    source: `node_modules/${path}.js`,
    platform: 'browser',
    minify: true,
    // Its path for Node is not taken in Node either, where the host hands each codec its wasm.
    define: name === 'heic-dec' ? { process: 'undefined' } : {},
    plugins: [dropCodecUrls],
  }),
);

/** Copies the codecs' wasm, and the kernel as it was last compiled. */
export function copyWasm(folder: string): void {
  cpSync('build/kernel.wasm', `${folder}/kernel.wasm`);
  for (const [name, path] of Object.entries({ ...CODECS, ...PLAIN_WASM })) {
    cpSync(`node_modules/${path}.wasm`, `${folder}/${name}.wasm`);
  }
}

function copyLicences(): void {
  for (const name of BUNDLED_PACKAGES) {
    for (const file of readdirSync(`node_modules/${name}`, { recursive: true, encoding: 'utf8' })) {
      if (/licen[cs]e/i.test(file)) cpSync(`node_modules/${name}/${file}`, `dist/licenses/${name}/${file}`);
    }
  }
}

const aroundBundles: Plugin[] = [
  {
    name: 'empty-dist',
    buildApp: { order: 'pre', handler: async () => rmSync('dist', { recursive: true, force: true }) },
  },
  {
    name: 'complete-dist',
    buildApp: {
      order: 'post',
      async handler() {
        chmodSync('dist/cli.js', 0o755);
        copyWasm('dist');
        copyLicences();
      },
    },
  },
];

/** All of `dist/` but the types and the elements' manifest. */
export function packageConfig(): UserConfig {
  const bundles = [...entryBundles('browser', BROWSER_ENTRIES), ...nodeBundles, ...codecBundles, ...raceBundles()];
  return { ...bundlesConfig(bundles, 'dist'), plugins: aroundBundles };
}
