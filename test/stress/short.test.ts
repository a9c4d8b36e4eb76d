import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

function summary(script, count) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--expose-gc', '--import', 'tsx', `test/stress/${script}.ts`, count],
    { encoding: 'utf8' },
  );
  expect([status, stderr], stdout).toEqual([0, '']);
  return JSON.parse(stdout);
}

test('mutated files and hostile options end in a picture or a typed error, at a cost in proportion', () => {
  const tally = summary('fuzz', 2500);
  for (const outcome of ['picture', 'corrupt-image', 'truncated-image']) expect(tally[outcome]).toBeGreaterThan(100);
}, 180_000);

test('mixed jobs with aborts lose nothing', () => {
  const { right, aborted } = summary('load', 200);
  expect([right + aborted, aborted > 0]).toEqual([200, true]);
}, 180_000);
