// Usage: npm run fuzz -- [cases] [first case]. A case is wholly determined by its number.
import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';

const MOST_MS = 10_000;
const MOST_RSS = 1e9;

const [count = 200_000, first = 0] = process.argv.slice(2).map(Number);
const tally = {};
const findings = [];
let [slowest, peak] = [0, 0];

function runRange(from, to) {
  return new Promise((resolve) => {
    const child = fork(new URL('fuzz-worker.ts', import.meta.url), [from, to]);
    let [current, since, timer] = [{ starting: from - 1 }, 0, undefined];
    const find = (text) => {
      findings.push(text);
      console.log(`Case ${current.starting} (${current.name}): ${text}`);
    };
    child.on('message', (message) => {
      clearTimeout(timer);
      if ('starting' in message) {
        [current, since] = [message, performance.now()];
        timer = setTimeout(() => child.kill('SIGKILL'), MOST_MS);
      } else if (message.finding) find(message.finding);
      else {
        tally[message.result] = (tally[message.result] ?? 0) + 1;
        slowest = Math.max(slowest, performance.now() - since);
        peak = Math.max(peak, message.rss);
        if (message.rss > MOST_RSS) child.kill('SIGKILL');
      }
    });
    child.on('exit', (code) => {
      clearTimeout(timer);
      if (code !== 0) find(`over ${MOST_MS} ms or ${MOST_RSS} bytes, or a crash`);
      resolve(code === 0 || current.starting < from ? undefined : runRange(current.starting + 1, to));
    });
  });
}

const lanes = Math.min(availableParallelism(), Math.ceil(count / 5000));
const edge = (lane) => first + Math.round((count * lane) / lanes);
await Promise.all(Array.from({ length: lanes }, (_, lane) => runRange(edge(lane), edge(lane + 1))));
console.log(
  JSON.stringify({
    cases: count,
    findings: findings.length,
    ...tally,
    slowestMs: Math.round(slowest),
    peakMb: Math.round(peak / 1e6),
  }),
);
process.exitCode = findings.length > 0 ? 1 : 0;
