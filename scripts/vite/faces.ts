import { readFileSync, writeFileSync } from 'node:fs';
import { WEIGHTS_SECTION } from '../../src/worker/faces/network.ts';

const MODEL = 'node_modules/@vladmandic/face-api/model/tiny_face_detector_model';

interface Tensor {
  shape: number[];
  quantization: { scale: number; min: number };
}

/** A length, as wasm writes it. */
const leb128 = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...leb128(value >> 7)]);

/** Writes the layers' module, with the weights in a custom section: for each tensor its count, scale and least, and its bytes. */
export function writeFaces(path: string): void {
  const [{ weights }]: [{ weights: Tensor[] }] = JSON.parse(readFileSync(`${MODEL}-weights_manifest.json`, 'utf8'));
  const bytes = readFileSync(`${MODEL}.bin`);
  let at = 0;
  const tensors = weights.flatMap(({ shape, quantization: { scale, min } }) => {
    const count = shape.reduce((product, side) => product * side);
    at += count;
    return [new Uint8Array(Float32Array.of(count, scale, min).buffer), bytes.subarray(at - count, at)];
  });
  const body = Buffer.concat([Buffer.from([WEIGHTS_SECTION.length]), Buffer.from(WEIGHTS_SECTION), ...tensors]);
  writeFileSync(
    path,
    Buffer.concat([readFileSync('build/layers.wasm'), Buffer.from([0, ...leb128(body.length)]), body]),
  );
}
