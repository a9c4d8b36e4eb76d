import { copyFileSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { build, type Plugin } from 'rolldown';
import { wasmFiles } from './wasm-files.ts';

/** The codecs get compiled modules from the host. Left in, their own URLs would send bundlers after missing files. */
const dropCodecUrls: Plugin = {
  name: 'drop-codec-urls',
  transform: (code, id) =>
    id.includes('node_modules')
      ? code.replace(/new URL\((['"][\w./-]+\.wasm['"]),\s*import\.meta\.url\)/g, '({ href: $1 })')
      : undefined,
};

/** Other entries import the pipeline from beside them, so that a page has one. */
const shareIndex: Plugin = {
  name: 'share-index',
  async resolveId(source, importer) {
    const resolved = await this.resolve(source, importer);
    return resolved?.id.endsWith('src/main/index.ts') ? { id: './index.js', external: true } : null;
  },
};

async function bundle(platform: 'browser' | 'node', input: Record<string, string>): Promise<void> {
  await build({
    input,
    platform,
    plugins: [dropCodecUrls],
    // Emscripten glue names this Node built-in on a path that browsers never take.
    external: ['module'],
    ...(input.elements && {
      makeAbsoluteExternalsRelative: false,
      plugins: [shareIndex],
    }),
    transform: { target: 'es2022' },
    output: { dir: 'dist', minify: true, codeSplitting: false },
  });
}

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  bundle('browser', { index: 'src/main/index.ts' }),
  bundle('browser', { worker: 'src/worker/index.ts' }),
  existsSync('src/main/elements/index.ts') && bundle('browser', { elements: 'src/main/elements/index.ts' }),
  existsSync('src/core/index.ts') && bundle('browser', { core: 'src/core/index.ts' }),
  bundle('node', { node: 'src/node/index.ts' }),
  bundle('node', { 'node-worker': 'src/node/worker.ts' }),
]);
for (const [name, path] of Object.entries(wasmFiles)) copyFileSync(path, `dist/${name}.wasm`);

for (const name of ['comlink', 'color-name', '@jsquash/jpeg', '@jsquash/png', '@jsquash/resize', '@jsquash/webp']) {
  for (const file of readdirSync(`node_modules/${name}`, { recursive: true, encoding: 'utf8' })) {
    if (/licen[cs]e/i.test(file)) cpSync(`node_modules/${name}/${file}`, `dist/licenses/${name}/${file}`);
  }
}
