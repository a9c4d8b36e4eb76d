import { expose } from 'comlink';
import { holding } from '../core/holding.ts';
import { Host, isOptional } from './runtime/host.ts';
import { createService } from './service.ts';

const host = new Host({
  locate: (name) => (isOptional(name) ? undefined : new URL(name, location.href).href),
  async compile(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return WebAssembly.compile(await holding(response.arrayBuffer(), response));
  },
});

expose(
  createService({
    host,
    notify: (notice, transfer) => postMessage(notice, { transfer }),
    toPreview: ({ data, width, height }) => createImageBitmap(new ImageData(data, width, height)),
    holdLock: () =>
      new Promise((resolve) => {
        const name = `offcut-${Math.random()}`;
        const hold = (): Promise<never> => {
          const forever = new Promise<never>(() => resolve(name));
          // The lock lasts as long as this promise, which must therefore not be collected.
          return holding(forever, forever);
        };
        // Locks are absent from insecure pages, and refused in sandboxed frames.
        if (navigator.locks) navigator.locks.request(name, hold).catch(() => resolve(undefined));
        else resolve(undefined);
      }),
  }),
);
