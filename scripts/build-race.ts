import { readdirSync } from 'node:fs';
import { build } from 'rolldown';

/** Workers have no import maps, so the page's imports become the URLs that `bench/server.ts` serves. */
const URLS: Record<string, string> = {
  '../../../src/main/index.ts': '/dist/index.js',
  '../../../src/main/heic.ts': '/dist/heic.js',
  '@jsquash/jpeg': '/node_modules/@jsquash/jpeg/index.js',
  '@jsquash/resize': '/node_modules/@jsquash/resize/index.js',
  'libheif-js/libheif-wasm/libheif-bundle.mjs': '/node_modules/libheif-js/libheif-wasm/libheif-bundle.mjs',
  pica: '/node_modules/pica/dist/pica.min.mjs',
  'wasm-vips': '/node_modules/wasm-vips/lib/vips-es6.js',
};

/** Builds the browser benchmark into `dist/`, where `offcut bench` finds it. */
export async function buildRace(): Promise<void> {
  await build({
    input: { race: 'bench/cli.ts' },
    platform: 'node',
    external: ['@playwright/test', 'puppeteer-core', 'sharp'],
    output: { dir: 'dist', codeSplitting: false },
  });
  for (const path of [
    'run.ts',
    'worker.ts',
    ...readdirSync('bench/page/contenders').map((name) => `contenders/${name}`),
  ]) {
    await build({
      input: { [path.replace(/^.*\/|\.ts$/g, '')]: `bench/page/${path}` },
      plugins: [{ name: 'served-urls', resolveId: (id) => (URLS[id] ? { id: URLS[id], external: 'absolute' } : null) }],
      output: { dir: 'dist/race', codeSplitting: false },
    });
  }
}
