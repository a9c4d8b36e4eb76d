import type { AssetName, Assets, CodecName, OptionalCodec, WasmName } from '../../core/assets.ts';
import { OffcutError } from '../../core/errors.ts';

/** What an Emscripten codec's script exports. */
export type CodecFactory = (options: object) => unknown;

/** How a platform finds and reads the worker's files. */
export interface Loader {
  /** The URL of a file that the caller did not list, or undefined if it is optional and absent. */
  locate(name: AssetName): string | undefined;
  compile(url: string): Promise<WebAssembly.Module>;
}

export const isOptional = (name: AssetName): boolean => /^(heic|avif)-/.test(name);

/** Gets the worker's code on first use. A failure is not remembered, so a later job may succeed. */
export class Host {
  /** Set by each call. */
  assets: Assets = {};
  readonly #loader: Loader;
  readonly #modules = new Map<WasmName, Promise<WebAssembly.Module>>();

  constructor(loader: Loader) {
    this.#loader = loader;
  }

  has(name: OptionalCodec): boolean {
    return this.#url(`${name}.js`) !== undefined;
  }

  async wasm(name: WasmName): Promise<WebAssembly.Module> {
    if (typeof WebAssembly === 'undefined') {
      throw new OffcutError(
        'unsupported-environment',
        'WebAssembly is turned off here, so the photo cannot be cropped. Use the original file instead.',
      );
    }
    const module = this.#modules.get(name) ?? this.#load(`${name}.wasm`, this.#loader.compile);
    this.#modules.set(name, module);
    try {
      return await module;
    } catch (error) {
      this.#modules.delete(name);
      throw error;
    }
  }

  /** Compiles while the file is read. A failure is reported by the stage that needs the module. */
  preload(name: WasmName): void {
    this.wasm(name).catch(() => {});
  }

  /** A new instance of an Emscripten codec, whose memory goes when the instance does. */
  async codec<Codec>(name: CodecName): Promise<Codec> {
    const [module, script] = await Promise.all([
      this.wasm(name),
      this.#load<{ default: CodecFactory }>(`${name}.js`, (url) => import(/* @vite-ignore */ url)),
    ]);
    return script.default({
      // Failures come back as return values; the console is the app's.
      print() {},
      printErr() {},
      // Left alone, a codec that exits would set a Node process's exit code.
      quit(_status: number, reason: unknown): never {
        throw reason;
      },
      locateFile: (file: string) => file,
      instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) {
        const instance = new WebAssembly.Instance(module, imports);
        done(instance);
        return instance.exports;
      },
    }) as Codec;
  }

  #url(name: AssetName): string | undefined {
    return this.assets[name] ?? this.#loader.locate(name);
  }

  async #load<Value>(name: AssetName, load: (url: string) => Promise<Value>): Promise<Value> {
    const url = this.#url(name) ?? name;
    try {
      return await load(url);
    } catch (cause) {
      throw new OffcutError(
        'worker-failed',
        `Could not load ${url} (${String(cause)}). Check that the file is there, or set assetsUrl, and that any ` +
          "Content-Security-Policy allows 'wasm-unsafe-eval'.",
        { cause },
      );
    }
  }
}

/** The error for a format whose codec the app has not opted in to. */
export function missingCodec(format: 'heic' | 'avif', verb: 'Reading' | 'Writing'): OffcutError {
  const peer = format === 'heic' ? 'libheif-js' : '@jsquash/avif';
  return new OffcutError(
    'unsupported-format',
    `${verb} ${format.toUpperCase()} needs a codec that is not loaded. Add import 'offcut/${format}'; ` +
      `in Node, npm install ${peer} does too.`,
  );
}
