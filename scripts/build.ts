import { chmodSync, copyFileSync, cpSync, readdirSync, rmSync } from 'node:fs';
import { build, type Plugin } from 'rolldown';
import type { CodecName, WasmName } from '../src/core/assets.ts';
import { PEERS } from '../src/node/host.ts';
import { buildRace } from './build-race.ts';

/** Each codec's script and wasm, without their endings. */
const CODECS: Record<CodecName, string> = {
  'jpeg-enc': '@jsquash/jpeg/codec/enc/mozjpeg_enc',
  'webp-dec': '@jsquash/webp/codec/dec/webp_dec',
  'webp-enc': '@jsquash/webp/codec/enc/webp_enc_simd',
  lcms: 'lcms-wasm/dist/lcms',
  ...PEERS,
};
/** The wasm whose few lines of script are part of the worker. */
const PLAIN_WASM: Record<Exclude<WasmName, CodecName | 'kernel'>, string> = {
  png: '@jsquash/png/codec/pkg/squoosh_png_bg',
  resize: '@jsquash/resize/lib/resize/pkg/squoosh_resize_bg',
  'resize-hqx': '@jsquash/resize/lib/hqx/pkg/squooshhqx_bg',
  'resize-magic': '@jsquash/resize/lib/magic-kernel/pkg/jsquash_magic_kernel_bg',
};
const BROWSER_ENTRIES = {
  index: 'src/main/index.ts',
  core: 'src/core/index.ts',
  elements: 'src/main/elements/index.ts',
  upload: 'src/main/upload.ts',
  react: 'src/main/adapters/react.ts',
  vue: 'src/main/adapters/vue.ts',
  heic: 'src/main/heic.ts',
  avif: 'src/main/avif.ts',
  worker: 'src/worker/index.ts',
};
const NODE_ENTRIES = {
  node: 'src/node/index.ts',
  'node-worker': 'src/node/worker.ts',
  cli: 'src/node/cli/index.ts',
  measure: 'src/node/cli/measure.ts',
};
const BUNDLED_PACKAGES = [
  ...['comlink', 'color-name', 'smartcrop', 'lit', 'lcms-wasm', 'libheif-js'],
  ...['jpeg', 'png', 'resize', 'webp', 'avif'].map((name) => `@jsquash/${name}`),
];

/** The codecs get compiled modules from the host. Left in, their own URLs would send bundlers after missing files. */
const dropCodecUrls: Plugin = {
  name: 'drop-codec-urls',
  transform: (code, id) =>
    id.includes('node_modules')
      ? code.replace(/new URL\((['"][\w./-]+\.wasm['"]),\s*import\.meta\.url\)/g, '({ href: $1 })')
      : undefined,
};

/** An entry imports another from beside it, so that a page has one pipeline and one copy of each element. */
function shareEntries(entries: Record<string, string>): Plugin {
  return {
    name: 'share-entries',
    async resolveId(source, importer) {
      const id = importer && (await this.resolve(source, importer))?.id.replaceAll('\\', '/');
      const name = Object.keys(entries).find(
        (entry) => entry !== 'core' && entry !== 'upload' && id?.endsWith(`/${entries[entry]}`),
      );
      return name ? { id: `./${name}.js`, external: true } : null;
    },
  };
}

async function bundle(platform: 'browser' | 'node', entries: Record<string, string>): Promise<void> {
  for (const [name, path] of Object.entries(entries)) {
    await build({
      input: { [name]: path },
      platform,
      plugins: [dropCodecUrls, shareEntries(entries)],
      // Emscripten's scripts name Node's modules on a path that browsers never take.
      external: ['module', 'fs', 'path', 'crypto', 'react', 'vue'],
      makeAbsoluteExternalsRelative: false,
      // That path is not taken in Node either, where the host hands each codec its wasm.
      transform: { target: 'es2022', define: name === 'heic-dec' ? { process: 'undefined' } : {} },
      // An entry's 'use client' is kept, whatever this warns.
      checks: { moduleLevelDirective: false },
      output: { dir: 'dist', minify: true, codeSplitting: false, format: 'esm' },
    });
  }
}

rmSync('dist', { recursive: true, force: true });
await bundle('browser', BROWSER_ENTRIES);
await bundle('node', NODE_ENTRIES);
for (const [name, path] of Object.entries(CODECS)) await bundle('browser', { [name]: `node_modules/${path}.js` });
await buildRace();
chmodSync('dist/cli.js', 0o755);
copyFileSync('build/kernel.wasm', 'dist/kernel.wasm');
for (const [name, path] of Object.entries({ ...CODECS, ...PLAIN_WASM })) {
  copyFileSync(`node_modules/${path}.wasm`, `dist/${name}.wasm`);
}
for (const name of BUNDLED_PACKAGES) {
  for (const file of readdirSync(`node_modules/${name}`, { recursive: true, encoding: 'utf8' })) {
    if (/licen[cs]e/i.test(file)) cpSync(`node_modules/${name}/${file}`, `dist/licenses/${name}/${file}`);
  }
}
