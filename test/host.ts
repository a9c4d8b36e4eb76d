import { ceilingsOf } from '../src/core/limits.ts';
import { nodeHost } from '../src/node/host.ts';
import { Job } from '../src/worker/job.ts';

const host = nodeHost(new URL('../dist/', import.meta.url));

/** A job that runs in the test's own thread, on the built wasm. */
export function testJob(options = {}) {
  return new Job({ host, limits: ceilingsOf(), ask: async () => ({}), ...options });
}
