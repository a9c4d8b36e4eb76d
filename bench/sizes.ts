import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DIST } from './server.ts';
import type { Verdict } from './targets.ts';

const BUDGETS: [string, string[], number][] = [
  ['offcut, on the UI thread', ['index.js'], 8],
  ['The elements', ['elements.js'], 52],
  ['The face detector', ['faces.js', 'faces.wasm'], 400],
  ['A first JPEG crop', ['index.js', 'worker.js', 'kernel.wasm'], 150],
  [
    'A first JPEG crop, from chunks',
    [
      'index.js',
      ...['index', 'browser', 'offcut-worker-js', 'offcut-kernel-wasm'].map((name) => `embedded/${name}.js`),
    ],
    150,
  ],
];

/** Gzipped downloads against their budgets. */
export function judgeSizes(): Verdict[] {
  return BUDGETS.map(([name, files, limit]) => {
    const value = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(DIST, file))).length, 0) / 1000;
    return { name, unit: ' KB', limit, value, met: value <= limit };
  });
}
