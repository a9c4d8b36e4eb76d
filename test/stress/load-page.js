// The page's half of the browser load test.
import { createPipeline } from '/dist/index.js';
import { outcomeOf } from './load-calls.js';

const { collectMs } = document.body.dataset;
/** Those that have answered. One that is ended while it starts is noticed only after 30 s. */
const workers = new Set();

function createWorker() {
  const worker = new Worker(collectMs ? '/dist/collecting.js' : '/dist/worker.js', { type: 'module' });
  worker.addEventListener('message', () => workers.add(worker), { once: true });
  worker.terminate = () => {
    workers.delete(worker);
    Worker.prototype.terminate.call(worker);
  };
  return worker;
}

if (collectMs) setInterval(gc, collectMs);
const pool = createPipeline({ workers: 2, memoryBudget: 8e6, createWorker });

/** Runs the jobs at once. One that has not ended `patienceMs` after the last that did has hung. */
window.runBatch = async (jobs, patienceMs) => {
  const outcomes = jobs.map(() => 'hung');
  let [kills, lastEnd, left] = [0, performance.now(), jobs.length];
  const controllers = jobs.map(() => new AbortController());
  const kill = () => {
    const [oldest] = workers;
    oldest?.terminate();
    if (oldest) kills++;
  };
  // Faults strike as other jobs end, so that they meet calls at every stage, however fast the machine is.
  const strike = (ended) =>
    jobs.forEach(({ abortAt, killAt, delayMs }, index) => {
      if (abortAt === ended) setTimeout(() => controllers[index].abort('aborted'), delayMs);
      if (killAt === ended) setTimeout(kill, delayMs);
    });
  await new Promise((resolve) => {
    const watch = setInterval(() => performance.now() - lastEnd > patienceMs && finish(), 500);
    const finish = () => resolve(clearInterval(watch));
    jobs.forEach(async ({ call, name }, index) => {
      const file = [...document.querySelector('input').files].find((file) => file.name === name);
      outcomes[index] = await outcomeOf(call, pool, file, controllers[index].signal);
      lastEnd = performance.now();
      if (--left === 0) finish();
      else strike(jobs.length - left);
    });
    strike(0);
  });
  return { outcomes, kills };
};
