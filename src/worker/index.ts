import { expose } from 'comlink';
import { compileOnce, loadFailure } from './host.ts';
import { createService } from './service.ts';

const wasm = compileOnce(async (name) => {
  const url = new URL(`${name}.wasm`, location.href).href;
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (cause) {
    throw loadFailure(url, cause);
  }
});

expose(createService({ wasm }, (progress) => postMessage({ progress })));
