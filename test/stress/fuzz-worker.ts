// Runs a range of fuzz cases in this thread, and reports each before it starts, so that the parent can name a hang.
import { createHash } from 'node:crypto';
import { ceilingsOf } from '../../src/core/limits.ts';
import { kernelFor } from '../../src/worker/kernel/kernel.ts';
import { render } from '../../src/worker/render.ts';
import { testJob } from '../host.ts';
import { randomFrom, seedFiles } from './seeds.ts';

const limits = ceilingsOf({ maxBytes: 1e7, maxJpegPixels: 4e6, maxPixels: 4e6 });
const EDGES = [0, 1, 0x7f, 0x80, 0xff, 0xd0, 0xd9, 0xda, 0xc4, 0x11, 0x44];
const OPTIONS = [
  { size: 'original' },
  { size: { width: 5, height: 4 } },
  { size: { width: 11, height: 9 }, rotate: 90, metadata: 'keep', keepGps: true },
  { size: { maxWidth: 17, maxHeight: 17 }, color: 'keep', allowPartial: true },
  { rect: { x: 17, y: 17, width: 9, height: 9 }, allowPartial: true },
  { size: { maxWidth: 30, maxHeight: 30 }, rotate: 17, allowPartial: true },
  { lossless: true, flipX: true, metadata: 'keep', allowPartial: true },
];
const seeds = await seedFiles();
/** These start a codec or hold much data, so they are picked less often. */
const SLOW = /WebP|AVIF|HEIC|large/;

function mutant(index) {
  const random = randomFrom(index);
  let seed = seeds[random(seeds.length)];
  while (SLOW.test(seed.name) && random(8) > 0) seed = seeds[random(seeds.length)];
  let bytes = Buffer.from(seed.bytes);
  for (let count = 1 + random(4); count > 0; count--) {
    const at = random(random(2) ? bytes.length : Math.min(bytes.length, 1200));
    const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
    const kind = random(12);
    if (kind < 4) bytes[at] = random(256);
    else if (kind < 7) bytes[at] ^= 1 << random(8);
    else if (kind < 9) bytes.fill(EDGES[random(EDGES.length)], at, Math.min(bytes.length, at + 1 + random(4)));
    else if (kind === 9) bytes = Buffer.concat([before, after.subarray(1 + random(40))]);
    else if (kind === 10)
      bytes = Buffer.concat([before, bytes.subarray(random(bytes.length)).subarray(0, random(200)), after]);
    else bytes = before;
  }
  const options = { ...OPTIONS[random(seed.name.includes('JPEG') ? 7 : 6)], format: 'jpeg' };
  return { name: seed.name, file: new Blob([bytes]), options };
}

/** A hash of the result, or the error's code. Memory that the job may find left over is first set to `leftOver`. */
async function outcome(request, leftOver) {
  const earlier = await kernelFor(testJob());
  earlier.bytes(earlier.wasm.allocate(1 << 20), 1 << 20).fill(leftOver);
  try {
    const [[, { parts }]] = await render(request, testJob({ limits, allowPartial: request.options.allowPartial }));
    return createHash('md5').update(Buffer.concat(parts)).digest('hex');
  } catch (error) {
    if (error.name !== 'OffcutError' || error.code === 'worker-failed') throw error;
    return error.code;
  }
}

const [from, to] = process.argv.slice(2).map(Number);
const send = (message) => new Promise((sent) => process.send(message, sent));
for (let index = from; index < to; index++) {
  const request = mutant(index);
  await send({ starting: index, name: request.name });
  try {
    const first = await outcome(request, 0);
    const picture = first.length === 32;
    // A result that depends on what ran before it would hold an earlier photo's pixels.
    if (picture && index % 4 === 0) {
      await outcome({ file: new Blob([seeds[index % 9].bytes]), options: { format: 'jpeg' } }, 0);
      if ((await outcome(request, 0xa5)) !== first) throw new Error('The result depends on the job before it.');
    }
    await send({ result: picture ? 'picture' : first, rss: process.memoryUsage.rss() });
  } catch (error) {
    await send({ finding: error.stack });
  }
}
process.disconnect();
