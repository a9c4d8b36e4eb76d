import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { compileOnce, loadFailure } from '../worker/host.ts';
import type { Host, OptionalCodec, WasmName } from '../worker/job.ts';

/** The optional peers' files, without their endings: `.js` is the Emscripten glue and `.wasm` the codec. */
const PEERS: Record<OptionalCodec, string> = {
  'heic-dec': 'libheif-js/libheif-wasm/libheif',
  'avif-dec': '@jsquash/avif/codec/dec/avif_dec',
  'avif-enc': '@jsquash/avif/codec/enc/avif_enc',
};

const isOptional = (name: WasmName): name is OptionalCodec => name in PEERS;

function findPeer(file: string): URL | undefined {
  try {
    return pathToFileURL(createRequire(import.meta.url).resolve(file));
  } catch {
    return undefined;
  }
}

/** Reads wasm from disk, and takes the optional codecs from their packages where those are installed. */
export function nodeHost(locate: (name: Exclude<WasmName, OptionalCodec>) => string | URL): Host {
  return {
    wasm: compileOnce(async (name) => {
      const file = isOptional(name) ? (findPeer(`${PEERS[name]}.wasm`) ?? PEERS[name]) : locate(name);
      try {
        return await WebAssembly.compile(await readFile(file));
      } catch (cause) {
        throw loadFailure(String(file), cause);
      }
    }),
    async optional(name) {
      const glue = findPeer(`${PEERS[name]}.js`);
      return glue && (await import(glue.href)).default;
    },
  };
}
