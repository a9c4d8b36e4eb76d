import { type MessagePort, parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { createService } from '../worker/service.ts';
import { nodeHost } from './host.ts';

const port = parentPort as MessagePort;

expose(
  createService({
    host: nodeHost(import.meta.url),
    notify: (notice, moved) => port.postMessage(notice, moved),
    toPreview: async (pixels) => pixels,
  }),
  nodeEndpoint(port),
);
