// Importing this lets every pipeline read HEIC where the browser cannot. The files are fetched on first use.
import { optionalAssets } from '../core/assets.ts';

Object.assign(optionalAssets(), {
  'heic-dec.js': new URL('./heic-dec.js', import.meta.url).href,
  'heic-dec.wasm': new URL('./heic-dec.wasm', import.meta.url).href,
});
