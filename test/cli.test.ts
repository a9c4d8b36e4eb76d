import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import sharp from 'sharp';
import { beforeEach, expect, test } from 'vitest';
import { crop } from '../dist/node.js';
import { bytesOf, rgba } from './pixels.ts';
import { psnr, scene } from './scene.ts';

const CLI = resolve('dist/cli.js');
const photo = await scene(301, 203).jpeg({ quality: 95 }).toBuffer();
let cwd = '';

const read = (path) => readFileSync(join(cwd, path));
const write = (path, bytes) => writeFileSync(join(cwd, path), bytes);
const list = (path = '.') => readdirSync(join(cwd, path), { recursive: true }).sort();

function offcut(line, input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...line.split(' ')], {
    cwd,
    input,
    timeout: 50_000,
  });
  return { status, stdout, out: String(stdout), err: String(stderr) };
}

beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'offcut-'));
  write('a.jpg', photo);
  return () => rmSync(cwd, { recursive: true });
});

test('writes the format that -o ends in, and overwrites only with --force', async () => {
  expect(offcut('crop a.jpg --size 64x64 -o out.png').status).toBe(0);
  const first = read('out.png');
  expect(
    psnr(await rgba(sharp(first)), await rgba(sharp(photo).resize(64, 64, { fastShrinkOnLoad: false }))),
  ).toBeGreaterThan(33);
  expect((await sharp(first).metadata()).format).toBe('png');
  expect(offcut('crop a.jpg -o out.png')).toMatchObject({ status: 1, err: expect.stringContaining('--force') });
  expect(read('out.png')).toEqual(first);
  expect(offcut('crop a.jpg -o out.png --force').status).toBe(0);
  expect([(await sharp(read('out.png')).metadata()).width, list()]).toEqual([301, ['a.jpg', 'out.png']]);
});

test.each([
  [
    '--rotate -12.5 --flip-x --rect -5,10,200,150 --shape 0.2 --hue-rotate -30 --sepia 0.5 --background teal --format webp',
    {
      rotate: -12.5,
      flipX: true,
      rect: { x: -5, y: 10, width: 200, height: 150 },
      shape: { radius: 0.2 },
      adjust: { hueRotate: -30, sepia: 0.5 },
      background: 'teal',
      format: 'webp',
    },
  ],
  [
    '--aspect 16:9 --position attention --max-size x50 --quality 0.5',
    { aspect: 16 / 9, position: 'attention', size: { maxHeight: 50 }, quality: 0.5 },
  ],
  [
    '--size 90x90 --fit contain --filter mitchell --effort best',
    { size: { width: 90, height: 90, fit: 'contain' }, filter: 'mitchell', effort: 'best' },
  ],
  ['--factor 1 --max-bytes 2k', { size: { log: 1.05, factor: 1 }, maxBytes: 2000 }],
  ['--lossless --flip-y', { lossless: true, flipY: true }],
])('%s, from stdin to stdout, is the same as the library', async (flags, options) => {
  expect(offcut(`crop - ${flags}`, photo).stdout).toEqual(await bytesOf(await crop(photo, options)));
});

test('a folder goes on past a bad file, keeps its layout, and reports as JSON', () => {
  mkdirSync(join(cwd, 'in/deep'), { recursive: true });
  for (const path of ['in/one.JPG', 'in/one.jpeg', 'in/deep/two.jpg']) write(path, photo);
  write('in/bad\x1b[2J.jpg', 'text');
  const { status, out, err } = offcut('crop in missing.jpg -o out --size 30 --json --force --workers 1');
  expect(JSON.parse(out).map(({ error, outputs }) => error?.code ?? outputs[0].width)).toEqual([
    'unsupported-format',
    30,
    30,
    'write-failed',
    'read-failed',
  ]);
  expect([status, list('out'), err.includes('\x1b')]).toEqual([1, ['deep', 'deep/two.jpg', 'one.jpg'], false]);
});

test("a folder's photos are told by their bytes, and the rest are counted", async () => {
  mkdirSync(join(cwd, 'in/album.jpg'), { recursive: true });
  write('in/camera.HIF', await sharp(photo).avif({ effort: 0 }).toBuffer());
  write('in/album.jpg/download', photo);
  write('in/shot.dat', await sharp(photo).png().toBuffer());
  write('in/.hidden.jpg', photo);
  write('in/moving.gif', await sharp(photo).gif({ effort: 1 }).toBuffer());
  write('in/notes.txt', 'text');
  write('in/void', '');
  const { status, err } = offcut('crop in -o out --size 30 --workers 1');
  expect([status, list('out')]).toEqual([0, ['album.jpg', 'album.jpg/download.jpg', 'camera.jpg', 'shot.png']]);
  expect(err).toMatch(/^offcut: in: skipped 4 files .*: \.hidden\.jpg, moving\.gif, notes\.txt, …\n$/);
});

test("a preset's outputs get safe names, and its rules hold", () => {
  const outputs = { '../up': { size: { width: 20 } }, big: { format: 'webp' } };
  write('p.json', JSON.stringify({ aspect: 1, input: { minWidth: 300 }, outputs }));
  expect([offcut('crop a.jpg --preset p.json -o out').status, list('out')]).toEqual([0, ['a-.._up.jpg', 'a-big.webp']]);
  write('p.json', JSON.stringify({ input: { minWidth: 400 }, outputs }));
  expect(offcut('crop a.jpg --preset p.json -o out')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/301.*400/),
  });
});

test('an edit reads the same with a BOM, as UTF-16 and with CRLF', async () => {
  const edit = { rotate: 90, rect: { x: 5, y: 5, width: 50, height: 40 } };
  const text = JSON.stringify(edit, null, 2).replaceAll('\n', '\r\n');
  const wide = (characters) => Buffer.from(characters, 'utf16le');
  for (const bytes of [`\uFEFF${text}`, wide(`\uFEFF${text}`), wide(`\uFEFF${text}`).swap16(), wide(text)]) {
    write('edit.json', bytes);
    expect(offcut('crop a.jpg --edit edit.json -o -').stdout).toEqual(await bytesOf(await crop(photo, edit)));
  }
});

test.each([
  ['crop a.jpg', '-o'],
  ['crop a.jpg -o b.jpg --size big', '"big"'],
  ['crop a.jpg -o b.jpg --quality 85', 'from 0 to 1'],
  ['crop a.jpg -o b.jpg --format png', 'ends in .jpg'],
  ['crop a.jpg a.jpg -o b.jpg', 'folder'],
  ['crop a.jpg -o b.jpg --edit a.jpg', 'JSON'],
  ['crop a.jpg -o b.jpg --sise 1', '--sise'],
  ['trim', 'trim'],
])('"%s" is a mistake that names %s', (line, words) => {
  expect(offcut(line)).toMatchObject({ status: 2, err: expect.stringContaining(words) });
  expect(list()).toEqual(['a.jpg']);
});

test('probe gives the header', () => {
  expect(JSON.parse(offcut('probe a.jpg --json').out)).toMatchObject([
    { format: 'jpeg', width: 301, height: 203, bytes: photo.length },
  ]);
  expect(offcut('probe nothing.jpg').status).toBe(1);
});
