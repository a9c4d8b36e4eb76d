// Importing this lets every pipeline write AVIF, and read it where the browser cannot. The files are fetched on first use.
import { optionalAssets } from '../core/assets.ts';

Object.assign(optionalAssets(), {
  'avif-dec.js': new URL('./avif-dec.js', import.meta.url).href,
  'avif-dec.wasm': new URL('./avif-dec.wasm', import.meta.url).href,
  'avif-enc.js': new URL('./avif-enc.js', import.meta.url).href,
  'avif-enc.wasm': new URL('./avif-enc.wasm', import.meta.url).href,
});
