import { fileURLToPath } from 'node:url';
import type { WasmName } from '../src/worker/job.ts';

const fromRoot = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const jsquash = (path: string) => fromRoot(`node_modules/@jsquash/${path}.wasm`);

/** Where each wasm file that ships in `dist/` comes from. */
export const wasmFiles: Record<WasmName, string> = {
  kernel: fromRoot('build/kernel.wasm'),
  'jpeg-dec': jsquash('jpeg/codec/dec/mozjpeg_dec'),
  'jpeg-enc': jsquash('jpeg/codec/enc/mozjpeg_enc'),
  'webp-enc': jsquash('webp/codec/enc/webp_enc_simd'),
  png: jsquash('png/codec/pkg/squoosh_png_bg'),
  resize: jsquash('resize/lib/resize/pkg/squoosh_resize_bg'),
  'resize-hqx': jsquash('resize/lib/hqx/pkg/squooshhqx_bg'),
  'resize-magic': jsquash('resize/lib/magic-kernel/pkg/jsquash_magic_kernel_bg'),
};
