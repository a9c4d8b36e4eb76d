import type { AssetName, OptionalCodec } from '../core/assets.ts';

type Bundled = Exclude<AssetName, `${OptionalCodec}.${string}`> | 'worker.js';

/**
 * The files beside `index.js`. Each URL is written out, because that is how a bundler knows to copy the file. The
 * worker is one of them, and not written as `new Worker(new URL(...))`, which would have it bundled again.
 */
export function bundledFiles(): Record<Bundled, URL> {
  return {
    'worker.js': new URL('./worker.js', import.meta.url),
    'kernel.wasm': new URL('./kernel.wasm', import.meta.url),
    'png.wasm': new URL('./png.wasm', import.meta.url),
    'resize.wasm': new URL('./resize.wasm', import.meta.url),
    'resize-hqx.wasm': new URL('./resize-hqx.wasm', import.meta.url),
    'resize-magic.wasm': new URL('./resize-magic.wasm', import.meta.url),
    'jpeg-enc.js': new URL('./jpeg-enc.js', import.meta.url),
    'jpeg-enc.wasm': new URL('./jpeg-enc.wasm', import.meta.url),
    'webp-dec.js': new URL('./webp-dec.js', import.meta.url),
    'webp-dec.wasm': new URL('./webp-dec.wasm', import.meta.url),
    'webp-enc.js': new URL('./webp-enc.js', import.meta.url),
    'webp-enc.wasm': new URL('./webp-enc.wasm', import.meta.url),
    'lcms.js': new URL('./lcms.js', import.meta.url),
    'lcms.wasm': new URL('./lcms.wasm', import.meta.url),
  };
}
