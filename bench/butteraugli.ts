// How many bytes a JPEG takes at one perceived quality. It needs `butteraugli_main`, from Debian's libjxl-devtools.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';

/** A file's bytes, and butteraugli's 3-norm of its distance from the original. */
export interface Point {
  bytes: number;
  distance: number;
}

/** `original` is a PNG. libjpeg-turbo decodes the JPEG, as browsers do. */
export async function pointOf(original: Uint8Array, jpeg: Uint8Array): Promise<Point> {
  const folder = await mkdtemp(join(tmpdir(), 'offcut-'));
  const [a, b] = [join(folder, 'a.png'), join(folder, 'b.png')];
  try {
    await Promise.all([writeFile(a, original), sharp(jpeg).png({ compressionLevel: 0 }).toFile(b)]);
    const { stdout } = await promisify(execFile)('butteraugli_main', [a, b, '--pnorm', '3']);
    return { bytes: jpeg.length, distance: Number(/3-norm: ([\d.]+)/.exec(stdout)?.[1]) };
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** libjpeg-turbo's default, which has the standard Huffman tables. */
export const libjpeg = (original: Uint8Array, percent = 85): Promise<Buffer> =>
  sharp(original)
    .jpeg({ quality: percent, optimiseCoding: false, chromaSubsampling: percent < 90 ? '4:2:0' : '4:4:4' })
    .toBuffer();

/** The bytes at a distance, between two points. Their logarithms lie close to a line. */
export function bytesAt(distance: number, a: Point, b: Point): number {
  return a.bytes * (b.bytes / a.bytes) ** (Math.log(distance / a.distance) / Math.log(b.distance / a.distance));
}
