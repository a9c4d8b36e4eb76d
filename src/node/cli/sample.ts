import { deflateSync } from 'node:zlib';
import { pngChunk } from '../../worker/containers/png.ts';
import { ascii, bigEndian, concat } from '../../worker/runtime/bytes.ts';
import { crop } from '../index.ts';

const GRAIN = { width: 2016, height: 1512 };

/** JPEGs of the given widths, enlarged from seeded noise, with about as many bits a pixel as a phone's. */
export async function samplePhotos(widths: number[]): Promise<Blob[]> {
  const stride = 1 + GRAIN.width * 3;
  const rows = new Uint8Array(stride * GRAIN.height);
  let seed = 1;
  for (let y = 0; y < GRAIN.height; y++) {
    for (let x = 0; x < GRAIN.width; x++) {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
      const light = 60 + (seed >>> 25);
      rows.set([light + 40 * Math.sin(x / 90), light, light + 40 * Math.sin(y / 70)], y * stride + 1 + x * 3);
    }
  }
  const png = concat(
    [0x89],
    ascii('PNG\r\n\x1a\n'),
    pngChunk('IHDR', bigEndian(GRAIN.width, 4), bigEndian(GRAIN.height, 4), [8, 2, 0, 0, 0]),
    pngChunk('IDAT', deflateSync(rows, { level: 0 })),
    pngChunk('IEND'),
  );
  return Promise.all(
    widths.map(async (width) => (await crop(png, { size: { width }, format: 'jpeg', quality: 0.89 })).blob),
  );
}
