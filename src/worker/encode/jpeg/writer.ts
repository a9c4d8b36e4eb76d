import type { Size } from '../../../core/edit.ts';
import type { Bytes } from '../../../core/protocol.ts';
import { APP14 } from '../../containers/jpeg/application.ts';
import { jfifSegment, segment } from '../../containers/jpeg/segments.ts';
import { STANDARD_HUFFMAN } from '../../containers/jpeg/tables.ts';
import type { Kernel, Pointer } from '../../pixels/kernel.ts';
import type { Rows } from '../../pixels/raster.ts';
import { ascii, bigEndian, concat } from '../../runtime/bytes.ts';
import type { Job } from '../../runtime/job.ts';

/** A baseline JPEG to write. */
export interface Layout extends Size {
  /** `quant` is in file order. */
  components: { id: number; h: number; v: number; quant: ArrayLike<number> }[];
  /** Absent for JFIF's grey and YCbCr. */
  adobeTransform?: number;
  /** Each row of MCUs is a restart interval, so that it does not depend on the one before it. */
  restarts?: boolean;
}

const [RST0, EOI, DRI] = [0xd0, 0xd9, 0xdd];
/** 64 symbols of 27 bits. Stuffing may double that. */
const LONGEST_BLOCK = 216;

/** A coder for a component, with the tables that `writeJpeg` declares. */
export function createCoder(kernel: Kernel, component: number): Pointer {
  const spec = (kind: number): Pointer => kernel.put(STANDARD_HUFFMAN.get(kind | Math.min(component, 1)) as Uint8Array);
  return kernel.wasm.createCoder(spec(0), spec(0x10));
}

/**
 * Writes the header, then each row of MCUs that `encodeRow` codes, so that memory holds no more than the result. With
 * `restarts`, it can write a `band` of whole MCUs: the bands' parts in turn are the file.
 */
export function writeJpeg(
  kernel: Kernel,
  layout: Layout,
  encodeRow: (row: number, columns: number) => void,
  job: Job,
  band: Rows = { top: 0, bottom: layout.height },
): Bytes[] {
  const { wasm } = kernel;
  const { width, height, components, restarts = false } = layout;
  const columns = Math.ceil(width / (8 * Math.max(...components.map(({ h }) => h))));
  const mcuHeight = 8 * Math.max(...components.map(({ v }) => v));
  const [first, end, all] = [band.top / mcuHeight, Math.ceil(band.bottom / mcuHeight), Math.ceil(height / mcuHeight)];
  const most = columns * components.reduce((sum, { h, v }) => sum + h * v, 0) * LONGEST_BLOCK + 16;
  const [output, scratchEnd] = [wasm.allocate(2 * most), wasm.allocate(most) + most];
  const parts = first === 0 ? [writeHeader(layout, columns)] : [];
  for (let row = first; row < end; row++) {
    const marker = row === all - 1 ? [0xff, EOI] : restarts ? [0xff, RST0 + (row % 8)] : [];
    wasm.startRow(scratchEnd);
    encodeRow(row, columns);
    parts.push(concat(kernel.bytes(output, wasm.finishRow(marker.length > 0, output)), marker));
    job.progress('encode', (0.95 * (row + 1 - first)) / (end - first));
  }
  return parts;
}

function writeHeader({ width, height, components, adobeTransform, restarts }: Layout, columns: number): Bytes {
  const tables = [...new Set(components.map(({ quant }) => Array.from(quant).join()))];
  const values = tables.map((table) => table.split(',').map(Number));
  const wide = values.flat().some((value) => value > 255);
  const colorSpace =
    adobeTransform === undefined ? jfifSegment() : segment(APP14, ascii('Adobe'), [0, 100, 0, 0, 0, 0, adobeTransform]);
  return concat(
    [0xff, 0xd8],
    colorSpace,
    segment(
      0xdb,
      ...values.map((table, id) => [
        wide ? 0x10 | id : id,
        ...table.flatMap((value) => bigEndian(value, wide ? 2 : 1)),
      ]),
    ),
    segment(
      wide ? 0xc1 : 0xc0,
      [8, ...bigEndian(height, 2), ...bigEndian(width, 2), components.length],
      ...components.map(({ id, h, v, quant }) => [id, (h << 4) | v, tables.indexOf(Array.from(quant).join())]),
    ),
    segment(0xc4, ...[...STANDARD_HUFFMAN].map(([id, spec]) => [id, ...spec])),
    restarts ? segment(DRI, bigEndian(columns, 2)) : [],
    segment(0xda, [components.length], ...components.map(({ id }, index) => [id, index === 0 ? 0 : 0x11]), [0, 63, 0]),
  );
}
