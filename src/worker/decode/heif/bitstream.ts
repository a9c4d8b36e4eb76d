// What HEVC and AV1 data say of their own colours, which counts where the container says nothing.
import type { Size } from '../../../core/edit.ts';
import { Fields, findBody, type Item } from '../../containers/boxes.ts';

/** The codes of ITU-T H.273. */
export interface Codes {
  primaries: number;
  transfer: number;
  matrix: number;
  fullRange: boolean;
}

const UNSPECIFIED = { primaries: 2, transfer: 2, matrix: 2 };

/** Throws a RangeError past the end. */
class Bits {
  #at = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  read(count = 1): number {
    let value = 0;
    for (const end = this.#at + count; this.#at < end; this.#at++) {
      const byte = this.#bytes[this.#at >> 3];
      if (byte === undefined) throw new RangeError('A header is too short');
      value = value * 2 + ((byte >> (7 - (this.#at & 7))) & 1);
    }
    return value;
  }

  /** Reads `count` Exp-Golomb numbers, and gives the last. */
  golomb(count = 1): number {
    let value = 0;
    for (let left = count; left > 0; left--) {
      let zeros = 0;
      while (!this.read()) zeros++;
      value = 2 ** zeros - 1 + this.read(zeros);
    }
    return value;
  }

  /** Both codecs have a flag and then three bytes. */
  description(): typeof UNSPECIFIED {
    return this.read() ? { primaries: this.read(8), transfer: this.read(8), matrix: this.read(8) } : UNSPECIFIED;
  }
}

/** A damaged header is the decoder's to report. */
function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function isGrey({ properties }: Item): boolean {
  const [av1, hevc] = [findBody(properties, 'av1C'), findBody(properties, 'hvcC')];
  return av1 ? ((av1[2] ?? 0) & 16) > 0 : ((hevc?.[16] ?? 1) & 3) === 0;
}

/** From the sequence header near the start of `data` (AV1 sections 5.3 and 5.5). The size is the largest frame's. */
export function readAv1(data: Uint8Array): (Codes & Size) | undefined {
  return orNothing(() => {
    for (const units = new Fields(data); ; ) {
      const header = units.uint(1);
      units.take((header >> 2) & 1);
      let length = header & 2 ? 0 : data.length - units.at;
      for (let [more, unit] = [header & 2, 1]; more; unit *= 128) {
        const byte = units.uint(1);
        length += (byte & 127) * unit;
        more = byte & 128;
      }
      if (((header >> 3) & 15) === 1) return readSequence(new Bits(units.take(length)));
      units.take(length);
    }
  });
}

function readSequence(bits: Bits): Codes & Size {
  const profile = bits.read(3);
  const reduced = bits.read(2) & 1;
  if (reduced) bits.read(5);
  else skipOperatingPoints(bits);
  const [widthBits, heightBits] = [bits.read(4) + 1, bits.read(4) + 1];
  const size = { width: bits.read(widthBits) + 1, height: bits.read(heightBits) + 1 };
  // Frame ids, and flags for coding tools.
  if (!reduced && bits.read()) bits.read(7);
  bits.read(3);
  if (!reduced) {
    const orderHints = bits.read(5) & 1;
    bits.read(orderHints * 2);
    const screenContent = bits.read() || bits.read();
    if (screenContent && !bits.read()) bits.read();
    bits.read(orderHints * 3);
  }
  bits.read(3);
  const deep = bits.read();
  if (deep && profile === 2) bits.read();
  const grey = profile !== 1 && bits.read();
  const codes = bits.description();
  const rgb = !grey && codes.primaries === 1 && codes.transfer === 13 && codes.matrix === 0;
  return { ...size, ...codes, fullRange: rgb || bits.read() === 1 };
}

function skipOperatingPoints(bits: Bits): void {
  let delayBits = 0;
  if (bits.read()) {
    // Timing, and then a decoder model.
    bits.read(64);
    if (bits.read()) bits.golomb();
    if (bits.read()) {
      delayBits = bits.read(5) + 1;
      bits.read(42);
    }
  }
  const displayDelays = bits.read();
  for (let left = bits.read(5) + 1; left > 0; left--) {
    const level = bits.read(17) & 31;
    if (level > 7) bits.read();
    if (delayBits && bits.read()) bits.read(2 * delayBits + 1);
    if (displayDelays && bits.read()) bits.read(4);
  }
}

const SEQUENCE_PARAMETERS = 33;

export const unitType = (unit: Uint8Array): number => ((unit[0] ?? 0) >> 1) & 63;

/** The parameter sets in an `hvcC` box (ISO 14496-15 section 8.3.3.1). */
export function parameterSets(config: Uint8Array): Uint8Array[] {
  const [fields, units] = [new Fields(config), [] as Uint8Array[]];
  orNothing(() => {
    for (let arrays = fields.take(23)[22] ?? 0; arrays > 0; arrays--) {
      for (let left = fields.uint(3) & 0xffff; left > 0; left--) units.push(fields.take(fields.uint(2)));
    }
  });
  return units;
}

/** A 3 after two zeros is stuffing. */
const sequencesIn = (config: Uint8Array): Bits[] =>
  parameterSets(config)
    .filter((unit) => unitType(unit) === SEQUENCE_PARAMETERS)
    .map((unit) => new Bits(unit.filter((byte, at) => byte !== 3 || unit[at - 1] || unit[at - 2])));

export function readHevc({ properties }: Item): Codes | undefined {
  const [bits] = sequencesIn(findBody(properties, 'hvcC') ?? new Uint8Array());
  return bits && orNothing(() => readParameters(bits));
}

/** The most pixels that a decoder would allocate for a picture. */
export const hevcPixels = (config: Uint8Array): number =>
  Math.max(...sequencesIn(config).map((bits) => orNothing(() => readStart(bits).pixels) ?? Infinity));

/** H.265 section 7.3.2.2, up to the size. */
function readStart(bits: Bits): { subLayers: number; pixels: number } {
  const subLayers = (bits.read(24) >> 1) & 7;
  // Profiles and levels.
  bits.read(96);
  const present = Array.from({ length: subLayers && 8 }, () => bits.read() * 88 + bits.read() * 8);
  for (const length of present.slice(0, subLayers)) bits.read(length);
  // The chroma format.
  if (bits.golomb(2) === 3) bits.read();
  return { subLayers, pixels: bits.golomb() * bits.golomb() };
}

/** H.265 sections 7.3.2.2 and E.2.1. The colours come last, after all else has been stepped over. */
function readParameters(bits: Bits): Codes | undefined {
  const { subLayers } = readStart(bits);
  // The window and depths.
  if (bits.read()) bits.golomb(4);
  const orderBits = bits.golomb(3) + 4;
  // Buffering and block sizes.
  bits.golomb(3 * (bits.read() ? subLayers + 1 : 1) + 6);
  if (bits.read() && bits.read()) skipScalingLists(bits);
  if (bits.read(3) & 1) {
    // PCM.
    bits.read(8);
    bits.golomb(2);
    bits.read();
  }
  skipReferenceSets(bits);
  if (bits.read()) bits.read(bits.golomb() * (orderBits + 1));
  if (!(bits.read(3) & 1)) return undefined;
  // The aspect ratio and overscan.
  if (bits.read() && bits.read(8) === 255) bits.read(32);
  if (bits.read()) bits.read();
  if (!bits.read()) return undefined;
  return { fullRange: (bits.read(4) & 1) === 1, ...bits.description() };
}

/** Section 7.3.4. */
function skipScalingLists(bits: Bits): void {
  for (const [lists, numbers] of [
    [6, 16],
    [6, 64],
    [6, 65],
    [2, 65],
  ] as const) {
    for (let list = 0; list < lists; list++) bits.golomb(bits.read() ? numbers : 1);
  }
}

/** Section 7.3.7. */
function skipReferenceSets(bits: Bits): void {
  let pictures = 0;
  for (let [set, sets] = [0, bits.golomb()]; set < sets; set++) {
    if (set > 0 && bits.read()) {
      bits.read();
      bits.golomb();
      const candidates = pictures + 1;
      pictures = 0;
      for (let left = candidates; left > 0; left--) pictures += bits.read() || bits.read();
      continue;
    }
    pictures = bits.golomb() + bits.golomb();
    for (let left = pictures; left > 0; left--) {
      bits.golomb();
      bits.read();
    }
  }
}
