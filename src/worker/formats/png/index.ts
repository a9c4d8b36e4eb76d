import { latin1, viewOf } from '../../bytes.ts';
import { type InputFile, readBytes, readChunks } from '../../file.ts';
import type { FrameRequest, Image } from '../../image.ts';
import type { Job } from '../../job.ts';
import { storedBounds } from '../../kernel/channel.ts';
import type { Frame } from '../../kernel/frame.ts';
import { kernelFor } from '../../kernel/kernel.ts';
import { Resampler } from '../../kernel/resample.ts';
import { corrupt, reportAnimation, reportTruncation } from '../faults.ts';
import { infoOf } from '../info.ts';
import { type PngHeader, readPngHeader } from './header.ts';
import { inflate } from './inflate.ts';

/** A pass's first pixel and its steps: x, y, across, down. */
type Pass = [number, number, number, number];

const ADAM7: Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const LAST_FILTER = 4;

export async function openPng(file: InputFile, job: Job, start: Uint8Array): Promise<Image> {
  const header = await readPngHeader(file, start, job);
  return {
    info: infoOf('png', file, header, job),
    model: header.channels < 3 && !header.palette ? 'grey' : 'rgb',
    readMetadata: async () => ({ exif: header.exif }),
    decodeBytes(requests) {
      const { width, height } = storedBounds(requests);
      return header.interlaced ? width * height * 4 : 0;
    },
    async decode(requests) {
      if (header.animated) reportAnimation('PNG', job);
      return { frames: await decodeRows(file, header, requests, job), decoder: 'kernel', icc: header.icc };
    },
  };
}

/** The contents of the IDAT chunks. `state.complete` says whether another chunk followed them. */
async function* pictureData(file: InputFile, start: number, state: { complete: boolean }): AsyncGenerator<Uint8Array> {
  // The checksum of one chunk, then the length and name of the next.
  const between = new Uint8Array(12);
  let [filled, left] = [4, 0];
  for await (const chunk of readChunks(file, start)) {
    for (let at = 0; at < chunk.length; ) {
      if (left > 0) {
        const piece = chunk.subarray(at, at + left);
        at += piece.length;
        left -= piece.length;
        yield piece;
        continue;
      }
      between[filled++] = chunk[at++] as number;
      if (filled < between.length) continue;
      state.complete = latin1(between.subarray(8)) !== 'IDAT';
      if (state.complete) return;
      [filled, left] = [0, viewOf(between).getUint32(4)];
    }
  }
}

/** Streams rows into the resizers, and stops after the last that is wanted. Only an interlaced region is held whole. */
async function decodeRows(file: InputFile, header: PngHeader, requests: FrameRequest[], job: Job): Promise<Frame[]> {
  const kernel = await kernelFor(job);
  const { wasm } = kernel;
  const { channels, depth, interlaced } = header;
  const sink = new Resampler(kernel, requests, header.alpha, job);
  const { region } = sink;
  const rowBytes = (pixels: number): number => Math.ceil((pixels * channels * depth) / 8);
  const [palette, key] = [header.palette, header.key].map((table) => (table ? kernel.put(table) : 0)) as [
    number,
    number,
  ];
  let row = wasm.allocate(rowBytes(header.width) + 1) + 1;
  let above = wasm.allocate(rowBytes(header.width) + 1) + 1;
  const held = new Uint32Array(interlaced ? region.width * region.height : 0);
  const state = { complete: false };
  const data = inflate(kernel, pictureData(file, header.dataStart, state), job);
  let unread: Uint8Array = new Uint8Array();
  const finish = (): Frame[] => {
    if (interlaced) sink.write(new Uint8Array(held.buffer), 0, region.width * 4, region.height);
    return sink.finish();
  };
  job.enter('decode');
  try {
    for (const [index, [left, top, across, down]] of (interlaced ? ADAM7 : [[0, 0, 1, 1] as Pass]).entries()) {
      const length = rowBytes(Math.ceil((header.width - left) / across));
      const first = Math.max(0, Math.ceil((region.x - left) / across));
      const count = Math.ceil((region.x + region.width - left) / across) - first;
      const bottom = interlaced && index < ADAM7.length - 1 ? header.height : region.y + region.height;
      kernel.bytes(above, length).fill(0);
      for (let y = top; length > 0 && y < bottom; y += down) {
        // A row is its filter's number, then its bytes.
        for (let filled = 0; filled <= length; ) {
          if (unread.length === 0) {
            const { value } = await data.next();
            if (!value && (state.complete || (await hasEnd(file))))
              throw corrupt('PNG', 'its compressed data is invalid');
            if (!value) {
              reportTruncation('PNG', job);
              return finish();
            }
            unread = value;
          }
          const piece = unread.subarray(0, length + 1 - filled);
          kernel.bytes(row - 1 + filled, piece.length).set(piece);
          filled += piece.length;
          unread = unread.subarray(piece.length);
        }
        const filter = kernel.bytes(row - 1, 1)[0] as number;
        if (filter > LAST_FILTER) throw corrupt('PNG', `a row has filter ${filter}`);
        // Nothing to the right of the region feeds into it.
        wasm.unfilterRow(filter, row, above, Math.min(length, rowBytes(first + count)), rowBytes(1));
        if (y >= region.y && y < region.y + region.height && count > 0) {
          wasm.unpackRow(row, first, count, channels, depth, palette, key, sink.rowAt);
          if (interlaced) {
            const pixels = new Uint32Array(wasm.memory.buffer, sink.rowAt, count);
            const at = (y - region.y) * region.width + left + first * across - region.x;
            for (let x = 0; x < count; x++) held[at + x * across] = pixels[x] as number;
          } else sink.push();
        }
        [row, above] = [above, row];
        job.progress('decode', (index + y / bottom) / (interlaced ? ADAM7.length : 1));
      }
    }
  } finally {
    await data.return(undefined);
  }
  return finish();
}

async function hasEnd(file: InputFile): Promise<boolean> {
  return latin1(await readBytes(file, Math.max(0, file.size - 4096))).includes('IEND');
}
