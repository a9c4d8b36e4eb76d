import { OffcutError } from '../../../core/errors.ts';
import type { BlockComponent } from '../../containers/jpeg/blocks.ts';
import type { Channel } from '../../pixels/channel.ts';
import { corrupt, reportTruncation } from '../faults.ts';
import { DATA_ENDED, Feed, huffmanTables, NEEDS_INPUT, reportDamage } from './feed.ts';
import { type Component, type JpegHeader, readNextScan, type Scan } from './header.ts';
import { createIdcts, type Decoding, mcuSize, quantOf, type Region } from './region.ts';

/** Each scan is a pass over the picture. Encoders write about ten. */
const MOST_SCANS = 256;
/** Bounds the time that a small file of many empty scans can take: about 25 passes over 300 MP. */
const MOST_BLOCK_VISITS = 2e8;

/** One component's coefficients. */
interface Store extends BlockComponent {
  /** For each coefficient that is kept, the low bits still to come. */
  missingBits: number[];
}

/** What `readCoefficients` allocates, near enough. */
export function coefficientBytes({ components }: JpegHeader, { columns, mcus, sizes }: Region): number {
  return components.reduce((sum, { h, v }, index) => {
    const size = sizes[index] as number;
    const masks = columns * (mcus.y + mcus.height) * 8;
    return sum + h * v * (masks + mcus.width * mcus.height * Math.min(64, 2 * size * (size - 1) + 1) * 2);
  }, 0);
}

/** Reads scan after scan into a store for each component, and stops once the region has all that its scale uses. */
export async function readCoefficients(decoding: Decoding): Promise<Store[]> {
  const { kernel, file, header: first, region, job } = decoding;
  const { wasm } = kernel;
  const { columns, mcus } = region;
  if (coefficientBytes(first, region) > job.limits.maxPixels * 8) {
    throw new OffcutError('limit-exceeded', 'So large a part of this JPEG cannot be held in memory. Crop less of it.');
  }
  // Tables may change between scans, and the picture may be decoded again.
  const header = { ...first, huffmanTables: new Map(first.huffmanTables), quantTables: new Map(first.quantTables) };
  const table = huffmanTables(kernel, header);
  const stores: (Store | undefined)[] = [];
  const storeOf = (index: number): Store => {
    const component = header.components[index] as Component;
    const { h, v } = component;
    if (stores[index]) return stores[index];
    const quant = quantOf(header, component);
    const blocks = [columns * h, mcus.x * h, mcus.y * v, mcus.width * h, mcus.height * v] as const;
    const store = wasm.createStore(createIdcts({ ...decoding, header }, index), ...blocks);
    stores[index] = { h, v, quant, store, missingBits: Array(wasm.keptCoefficients(store)).fill(Infinity) };
    return stores[index];
  };
  const isDone = (store?: Store): boolean => store?.missingBits.every((bits) => bits === 0) ?? false;
  const allDone = (): boolean => header.components.every((_, index) => isDone(stores[index]));

  wasm.createInput();
  let visits = 0;
  let scan: Scan | 'end' | 'cut' = header.scan;
  for (let count = 1; typeof scan === 'object'; count++) {
    const { members, first, last, high, low }: Scan = scan;
    const own = members.map(({ index }) => storeOf(index));
    // A band above the scale matters only if a later scan refines it together with AC coefficients that do.
    const needed = own.some(({ missingBits }) =>
      (first === 0 ? missingBits : missingBits.slice(low > 0 ? 1 : first)).some((bits) => bits > 0),
    );
    const feed: Feed = new Feed(kernel, file, scan.dataStart, 0, job);
    const more = async (skip?: boolean): Promise<void> => {
      await feed.more(skip);
      job.progress('decode', (0.9 * feed.offset) / file.size);
    };
    let cutShort = false;
    try {
      if (needed) {
        const [across, down] = passSize(header, scan, region);
        visits += across * down * members.length;
        if (count > MOST_SCANS || visits > MOST_BLOCK_VISITS) throw tooManyScans();
        wasm.startPass(across, down, first, last, high, low, header.restartInterval);
        for (const { index, dcTable, acTable } of members) {
          const { h, v } = members.length > 1 ? (header.components[index] as Component) : { h: 1, v: 1 };
          const dc = first === 0 && high === 0 ? table(dcTable) : 0;
          wasm.addMember(storeOf(index).store, h, v, dc, last > 0 ? table(acTable) : 0);
        }
        let status = wasm.decodePass();
        for (; status === NEEDS_INPUT; status = wasm.decodePass()) await more();
        cutShort = status === DATA_ENDED;
        if (!cutShort) for (const store of own) store.missingBits.fill(low, first, last + 1);
        if (allDone()) break;
      } else if (count > MOST_SCANS) throw tooManyScans();
      while (feed.end === undefined) await more(true);
    } finally {
      await feed.close();
    }
    scan = await readNextScan(file, header, feed.end);
    if (scan === 'cut' || (cutShort && scan === 'end')) reportTruncation('JPEG', job);
    else if (cutShort) reportDamage(job);
  }
  if (header.components.some((_, index) => !stores[index])) reportTruncation('JPEG', job);
  if (wasm.inputDamaged() && scan !== 'cut') reportDamage(job);
  return header.components.map((_, index) => storeOf(index));
}

function tooManyScans(): OffcutError {
  return new OffcutError('limit-exceeded', 'This JPEG has far more scans than any encoder writes. Save it again.');
}

/** The MCUs across a scan, and the rows down to the region's last. A lone component's MCU is one block (T.81 A.2). */
function passSize(
  header: JpegHeader,
  { members, first, last, low }: Scan,
  { columns, mcus }: Region,
): [number, number] {
  const band = first > 0 ? members.length === 1 && first <= last && last < 64 : last === 0;
  if (header.progressive && (!band || low > 13)) throw corrupt('JPEG', 'a progressive scan is invalid');
  if (members.length > 1) return [columns, mcus.y + mcus.height];
  const { h, v } = header.components[members[0]?.index ?? 0] as Component;
  const mcu = mcuSize(header);
  const rows = Math.min(Math.ceil((header.height * v) / mcu.height), (mcus.y + mcus.height) * v);
  return [Math.ceil((header.width * h) / mcu.width), rows];
}

/** Decodes a JPEG that is progressive, or has a scan for each component. */
export async function decodeScans(decoding: Decoding, channels: Channel[]): Promise<void> {
  const { kernel, region, job } = decoding;
  const stores = await readCoefficients(decoding);
  for (let strip = 0; strip < region.mcus.height; strip++) {
    for (const [index, channel] of channels.entries()) {
      const { store, v } = stores[index] as Store;
      job.enter('decode');
      kernel.wasm.renderBlocks(store, channel.plane, strip * v, v);
      job.enter('resize');
      channel.advance(strip + 1);
    }
  }
}
