import type { Rect } from '../../../core/edit.ts';
import { turnSize } from '../../../core/orientation.ts';
import type { FrameRequest } from '../../image.ts';
import type { Job } from '../../job.ts';
import { Channel, storedBounds, type Target } from '../../kernel/channel.ts';
import { type Channels, Frame } from '../../kernel/frame.ts';
import { type Kernel, kernelFor, type Pointer } from '../../kernel/kernel.ts';
import { readChunks } from './chunks.ts';
import { type Component, corrupt, type JpegHeader } from './header.ts';
import { reportTruncation } from './truncation.ts';

/** Pixels a side that the kernel can make from an 8x8 block. */
const IDCT_SIZES = [1, 2, 3, 4, 8];
/** As in `wasm/input.ts` and `wasm/scan.ts`. */
const FEED_SIZE = 1 << 16;
const NEEDS_INPUT = 1;
const DATA_ENDED = 2;
const MID_GREY = 128;

/** Whether the file is one sequential scan. */
export function isStreamable({ progressive, components, scan }: JpegHeader): boolean {
  return !progressive && scan.length === components.length;
}

/** Decodes the MCUs that the requests touch, at the least scale that covers them, straight into the resizers. */
export async function decodeStream(
  file: Blob,
  header: JpegHeader,
  requests: FrameRequest[],
  job: Job,
): Promise<Frame[]> {
  const kernel = await kernelFor(job);
  const { wasm } = kernel;
  const previous = job.enter('decode');
  const kind = channelsOf(header);
  const targets = requests.map((request) => ({ request, frame: new Frame(kernel, request, kind, request.halfChroma) }));
  const { channels, firstRow, endRow } = startScan(kernel, header, targets);
  const chunks = readChunks(file, header.dataStart);
  let unfed: Uint8Array = new Uint8Array();
  let cutOff = false;
  try {
    for (let row = 0; row < endRow; ) {
      const strip = row - firstRow;
      const status: number = cutOff ? DATA_ENDED : wasm.decodeRow(strip, row === endRow - 1);
      if (status === NEEDS_INPUT) {
        if (unfed.length === 0) {
          job.enter('read');
          unfed = (await chunks.next()).value ?? new Uint8Array();
          job.enter('decode');
        }
        const piece = unfed.subarray(0, FEED_SIZE);
        kernel.bytes(wasm.inputChunk(), piece.length).set(piece);
        wasm.feedInput(piece.length);
        unfed = unfed.subarray(piece.length);
        continue;
      }
      cutOff = status === DATA_ENDED;
      if (cutOff) reportTruncation(job);
      if (strip >= 0) {
        job.enter('resize');
        for (const channel of channels) {
          if (cutOff) channel.fill(strip, MID_GREY);
          channel.advance(strip + 1);
        }
        job.enter('decode');
      }
      job.progress('decode', ++row / endRow);
    }
  } finally {
    await chunks.return(undefined);
  }
  if (!cutOff && wasm.scanDamaged()) job.warn('damaged-image', 'This JPEG has damaged data; the result may show it.');
  job.enter(previous);
  return targets.map((target) => target.frame);
}

/** The colour space, which JPEG leaves to conventions: JFIF, Adobe's marker, and the components' ids. */
function channelsOf({ components, adobeTransform, jfif }: JpegHeader): Channels {
  if (components.length === 1) return 'grey';
  if (components.length === 4) return adobeTransform === undefined ? 'cmyk' : adobeTransform ? 'ycck' : 'adobe-cmyk';
  if (jfif) return 'ycc';
  if (adobeTransform !== undefined) return adobeTransform ? 'ycc' : 'rgb';
  return String.fromCharCode(...components.map(({ id }) => id)) === 'RGB' ? 'rgb' : 'ycc';
}

/** Sets the kernel up for the scan. The rows returned are MCU rows. */
function startScan(
  kernel: Kernel,
  header: JpegHeader,
  targets: Target[],
): { channels: Channel[]; firstRow: number; endRow: number } {
  const { wasm } = kernel;
  const mcuWidth = 8 * Math.max(...header.components.map(({ h }) => h));
  const mcuHeight = 8 * Math.max(...header.components.map(({ v }) => v));
  const bounds = storedBounds(targets.map(({ request }) => request));
  const firstColumn = Math.floor(bounds.x / mcuWidth);
  const endColumn = Math.ceil((bounds.x + bounds.width) / mcuWidth);
  const firstRow = Math.floor(bounds.y / mcuHeight);
  const endRow = Math.ceil((bounds.y + bounds.height) / mcuHeight);
  const storedRegion: Rect = {
    x: firstColumn * mcuWidth,
    y: firstRow * mcuHeight,
    width: (endColumn - firstColumn) * mcuWidth,
    height: (endRow - firstRow) * mcuHeight,
  };
  const tables = new Map<number, Pointer>();
  for (const id of new Set(header.scan.flatMap(({ dcTable, acTable }) => [dcTable, acTable]))) {
    const spec = header.huffmanTables.get(id);
    if (!spec) throw corrupt('a Huffman table is missing');
    tables.set(id, wasm.createHuffman(kernel.put(spec), spec.length, id >= 0x10));
  }
  wasm.startInput();
  wasm.startScan(Math.ceil(header.width / mcuWidth), firstColumn, endColumn, header.restartInterval);
  const channels = header.scan.map(({ index, dcTable, acTable }) => {
    const { h, v, quantTable } = header.components[index] as Component;
    const quant = header.quantTables.get(quantTable);
    if (!quant) throw corrupt('a quantisation table is missing');
    const size = idctSize(targets, index, mcuWidth / h, mcuHeight / v);
    const subsampled = size === 8 && (h * 8 < mcuWidth || v * 8 < mcuHeight);
    const [scaleX, scaleY] = [(h * size) / mcuWidth, (v * size) / mcuHeight];
    const channel = new Channel(
      kernel,
      { index, storedRegion, scaleX, scaleY, stripRows: v * size, subsampled },
      targets,
    );
    const [dc, ac] = [tables.get(dcTable) as Pointer, tables.get(acTable) as Pointer];
    wasm.addComponent(h, v, size, kernel.put(quant), dc, ac, channel.plane);
    return channel;
  });
  return { channels, firstRow, endRow };
}

/** The least size that gives every frame's plane `index` a sample for each of its own. Blocks are in stored pixels. */
function idctSize(targets: Target[], index: number, blockWidth: number, blockHeight: number): number {
  const needs = targets.map(({ request, frame }) => {
    const { width, height } = turnSize(frame.planes[index] ?? frame, request.orientation);
    return Math.max((width * blockWidth) / request.storedBox.width, (height * blockHeight) / request.storedBox.height);
  });
  return IDCT_SIZES.find((size) => size >= Math.max(...needs)) ?? 8;
}
