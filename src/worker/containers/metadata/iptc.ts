import { latin1, viewOf } from '../../runtime/bytes.ts';
import { decodeText, type Rights } from './text.ts';

/** By record << 8 | number (IPTC-IIM 4.2 chapter 6). */
const DATASETS: Record<number, keyof Rights> = { 592: 'creator', 622: 'credit', 628: 'copyright', 632: 'caption' };
const CHARACTER_SET = 0x15a;
const TAG_MARKER = 0x1c;
const IPTC_RESOURCE = 0x404;

/** Photoshop's resources are each a signature, an id, a name and the data, the last two padded to even lengths. */
function datasetsOf(bytes: Uint8Array): Uint8Array {
  if (bytes[0] === TAG_MARKER) return bytes;
  const view = viewOf(bytes);
  for (let at = latin1(bytes.subarray(0, 14)) === 'Photoshop 3.0\0' ? 14 : 0; at + 12 <= bytes.length; ) {
    const start = at + 10 + ((view.getUint8(at + 6) + 2) & ~1);
    if (start > bytes.length) break;
    const length = view.getUint32(start - 4);
    if (view.getUint16(at + 4) === IPTC_RESOURCE) return bytes.subarray(start, start + length);
    at = start + length + (length % 2);
  }
  return new Uint8Array();
}

export function readIptc(stored: Uint8Array): Rights {
  const bytes = datasetsOf(stored);
  const view = viewOf(bytes);
  const rights: Rights = {};
  let utf8 = false;
  for (let at = 0; bytes[at] === TAG_MARKER && at + 5 <= bytes.length; ) {
    const [id, short] = [view.getUint16(at + 1), view.getUint16(at + 3)];
    // With its top bit set, the length counts the bytes that hold the real one.
    const long = bytes.subarray(at + 5, at + 5 + Math.max(0, short - 0x8000));
    const start = at + 5 + long.length;
    at = start + (short < 0x8000 ? short : long.reduce((sum, byte) => sum * 256 + byte, 0));
    const name = DATASETS[id];
    if (id === CHARACTER_SET) utf8 = latin1(bytes.subarray(start, at)) === '\x1b%G';
    if (!name || at > bytes.length) continue;
    rights[name] ??= [];
    rights[name].push(decodeText(bytes.subarray(start, at), utf8));
  }
  return rights;
}
