import { wasmFiles } from '../scripts/wasm-files.ts';
import { defaultLimits } from '../src/core/limits.ts';
import { nodeHost } from '../src/node/host.ts';
import { Job, type JobOptions } from '../src/worker/job.ts';

const host = nodeHost((name) => wasmFiles[name]);

/** A job that runs in the test's own thread. The kernel must have been built. */
export function testJob(options: Partial<JobOptions> = {}): Job {
  return new Job({ host, limits: defaultLimits, ...options });
}
