/** Starts an Emscripten codec from a compiled module, so that it fetches nothing itself. */
export function instantiate<Codec>(
  factory: (options: never) => Promise<Codec>,
  module: WebAssembly.Module,
  printErr?: (line: string) => void,
): Promise<Codec> {
  return new Promise((resolve, reject) => {
    const options = {
      printErr,
      // Left alone, a codec that exits would set a Node process's exit code.
      quit(_status: number, reason: unknown): never {
        throw reason;
      },
      locateFile: (name: string) => name,
      instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) {
        WebAssembly.instantiate(module, imports).then(done, reject);
        return {};
      },
    };
    factory(options as never).then(resolve, reject);
  });
}
