import { latin1 } from '../../runtime/bytes.ts';

/** Who made a photo, whose it is, and what it shows. Only `creator` has more than one value. */
export type Rights = Partial<Record<'creator' | 'copyright' | 'credit' | 'caption', string[]>>;

/** Windows-1252 from 0x80 to 0x9F, which TextDecoder gets wrong in some versions of Node. */
const WINDOWS = '€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ';

/** Older fields do not say their encoding. Text that is no valid UTF-8 nearly always comes from Windows. */
export function decodeText(bytes: Uint8Array, knownUtf8 = false): string {
  try {
    return new TextDecoder('utf-8', { fatal: !knownUtf8 }).decode(bytes);
  } catch {
    return latin1(bytes).replace(/[\x80-\x9f]/g, (letter) => WINDOWS[letter.charCodeAt(0) - 0x80] as string);
  }
}

/** Without padding, and without what XML 1.0 forbids: controls, lone surrogates and non-characters. */
export const plainText = (text: string): string =>
  text.replace(/[^\t\n\r -~\xa0-\ud7ff\ue000-\ufffc\u{10000}-\u{10ffff}]/gu, '').trim();
