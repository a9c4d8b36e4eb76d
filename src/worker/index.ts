import { expose } from 'comlink';
import { Host, isOptional } from './host.ts';
import { createService } from './service.ts';

const host = new Host({
  locate: (name) => (isOptional(name) ? undefined : new URL(name, location.href).href),
  async compile(url) {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return WebAssembly.compile(await response.arrayBuffer());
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
        const hold = (): Promise<never> => new Promise(() => resolve(name));
        // Locks are absent from insecure pages, and refused in sandboxed frames.
        if (navigator.locks) navigator.locks.request(name, hold).catch(() => resolve(undefined));
        else resolve(undefined);
      }),
  }),
);
