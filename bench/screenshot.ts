import sharp, { type Sharp } from 'sharp';

const SIZE = { width: 2880, height: 1800 };
const PHOTO = { left: 1640, top: 260, width: 1140, height: 855 };
const WORDS = 'the a photo crop of light and lake morning with sharp every worker pixel in to memory page colour'.split(
  ' ',
);

/** A page at two pixels a point: a bar, a list, columns of text, and a photo beside them. */
export async function screenshotOf(photo: Sharp): Promise<Sharp> {
  let seed = 7;
  const words = (count: number): string =>
    Array.from({ length: count }, () => {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
      return WORDS[(seed >>> 16) % WORDS.length];
    }).join(' ');
  const lines = (x: number, top: number, count: number, length: number, step: number, fill: string): string =>
    Array.from(
      { length: count },
      (_, line) => `<text x="${x}" y="${top + line * step}" fill="${fill}">${words(length)}</text>`,
    ).join('');
  const page = `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE.width}" height="${SIZE.height}" font-family="sans-serif" font-size="28">
    <rect width="100%" height="100%" fill="white"/><rect width="440" height="100%" fill="#f2f3f5"/>
    <rect width="100%" height="120" fill="#24446b"/>${lines(40, 72, 1, 12, 0, 'white')}${lines(40, 220, 22, 3, 68, '#1a55b0')}
    ${lines(520, 280, 33, 12, 44, '#202124')}${lines(PHOTO.left, 1200, 12, 12, 44, '#5f6368')}</svg>`;
  const input = await photo.resize(PHOTO.width, PHOTO.height).png().toBuffer();
  const whole = await sharp(Buffer.from(page))
    .composite([{ input, left: PHOTO.left, top: PHOTO.top }])
    .png()
    .toBuffer();
  return sharp(whole).removeAlpha();
}
