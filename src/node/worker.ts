import { type MessagePort, parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { createService } from '../worker/service.ts';
import { nodeHost } from './host.ts';

const port = parentPort as MessagePort;
const host = nodeHost((name) => new URL(`${name}.wasm`, import.meta.url));

expose(
  createService(host, (progress) => port.postMessage({ progress })),
  nodeEndpoint(port),
);
