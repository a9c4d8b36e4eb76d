import { readFile } from 'node:fs/promises';
import { compileOnce, loadFailure } from '../worker/host.ts';
import type { Host, WasmName } from '../worker/job.ts';

/** Reads wasm from disk. */
export function nodeHost(locate: (name: WasmName) => string | URL): Host {
  return {
    wasm: compileOnce(async (name) => {
      const file = locate(name);
      try {
        return await WebAssembly.compile(await readFile(file));
      } catch (cause) {
        throw loadFailure(String(file), cause);
      }
    }),
  };
}
