import { OffcutError } from '../core/errors.ts';
import type { Host, WasmName } from './job.ts';

/** Wraps a way to compile wasm files so that each is compiled once, and a failure is tried again. */
export function compileOnce(compile: Host['wasm']): Host['wasm'] {
  const modules = new Map<WasmName, Promise<WebAssembly.Module>>();
  return async (name) => {
    if (typeof WebAssembly === 'undefined') {
      throw new OffcutError(
        'unsupported-environment',
        'WebAssembly is turned off here, so the photo cannot be cropped. Use the original file instead.',
      );
    }
    const module = modules.get(name) ?? compile(name);
    modules.set(name, module);
    try {
      return await module;
    } catch (error) {
      modules.delete(name);
      throw error;
    }
  };
}

/** The error for a wasm file that could not be fetched or compiled. */
export function loadFailure(url: string, cause: unknown): OffcutError {
  return new OffcutError(
    'worker-failed',
    `Could not load ${url} (${String(cause)}). Check that the file is there, or set assetsUrl, and that any ` +
      "Content-Security-Policy allows 'wasm-unsafe-eval'.",
    { cause },
  );
}
