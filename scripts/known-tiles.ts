// Writes the tiles that a browser's video decoder is tried on. It needs x265 and aomenc: npx tsx scripts/known-tiles.ts
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { KNOWN_LEVELS, KNOWN_SIDE } from '../src/worker/decode/heif/known-levels.ts';

/** Codes whose bits can be found in a stream. */
const [PRIMARIES, TRANSFER, MATRIX] = [9, 13, 6];

function picture(depth: number): Buffer {
  const samples = [KNOWN_SIDE, KNOWN_SIDE / 2, KNOWN_SIDE / 2].flatMap((side, plane) =>
    Array.from({ length: side * side }, (_, at) => {
      const quarter = Number(at % side >= side / 2) + 2 * Number(at / side >= side / 2);
      return (KNOWN_LEVELS[quarter]?.[plane] ?? 0) << (depth - 8);
    }),
  );
  const header = `YUV4MPEG2 W${KNOWN_SIDE} H${KNOWN_SIDE} F1:1 Ip C${depth > 8 ? '420p10' : '420'} XCOLORRANGE=FULL\nFRAME\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from((depth > 8 ? Uint16Array : Uint8Array).from(samples).buffer)]);
}

const encode = (command: string, depth: number): Buffer => {
  const [tool = '', ...flags] = command.split(' ');
  return execFileSync(tool, flags, { input: picture(depth), stdio: 'pipe' });
};

const bitsOf = (bytes: Iterable<number>): string =>
  [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
const codesIn = (bytes: Buffer): number => bitsOf(bytes).indexOf(bitsOf([PRIMARIES, TRANSFER, MATRIX]));
const join = (...parts: (Buffer | number[])[]): Buffer => Buffer.concat(parts.map((part) => Buffer.from(part)));

function hevc(depth: number): [Buffer, Buffer, number] {
  const colors = `--colorprim ${PRIMARIES} --transfer ${TRANSFER} --colormatrix ${MATRIX} --range full`;
  const stream = encode(
    `x265 --y4m - -o - --qp 16 --no-info --pools none --no-wpp --no-sao -D ${depth} ${colors}`,
    depth,
  );
  const units = stream
    .toString('latin1')
    .split(/\0?\0\0\cA/)
    .slice(1)
    .map((unit) => Buffer.from(unit, 'latin1'));
  const [video, sequence, picture, slice] = units as [Buffer, Buffer, Buffer, Buffer];
  const profileAndLevel = Buffer.from(sequence.toString('latin1').replaceAll('\0\0\x03', '\0\0'), 'latin1').subarray(
    3,
    15,
  );
  const sets = [video, sequence, picture].map((unit) =>
    join([0x80 | (unit.readUInt8() >> 1), 0, 1, 0, unit.length], unit),
  );
  const config = join([1], profileAndLevel, [0xf0, 0, 0xfc, 0xfd, 0xf0 + depth, 0xf0 + depth, 0, 0, 0x0f, 3], ...sets);
  return [config, join([0, 0, slice.length >> 8, slice.length & 255], slice), codesIn(config)];
}

function av1(depth: number): [Buffer, Buffer, number] {
  const colors = `--color-primaries=${PRIMARIES} --transfer-characteristics=${TRANSFER} --matrix-coefficients=${MATRIX}`;
  // The stream opens with a temporal delimiter of two bytes.
  const data = encode(
    `aomenc - -o - --obu -q --limit=1 --passes=1 --end-usage=q --cq-level=1 -b ${depth} ${colors}`,
    depth,
  ).subarray(2);
  return [Buffer.from([0x81, 0, depth > 8 ? 76 : 12, 0]), data, codesIn(data)];
}

const tiles = Object.entries({ heic: hevc, avif: av1 }).flatMap(([format, make]) =>
  [8, 10].map((depth) => {
    const [config, data, codesAt] = make(depth);
    return [`${format}${depth}`, { config: config.toString('base64'), data: data.toString('base64'), codesAt }];
  }),
);
writeFileSync('src/worker/decode/heif/known-tiles.json', `${JSON.stringify(Object.fromEntries(tiles), null, 2)}\n`);
