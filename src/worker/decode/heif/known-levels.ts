/** Some hardware decodes nothing smaller. */
export const KNOWN_SIDE = 256;

/** Y, Cb and Cr of each quarter of a known tile. The first two lie outside the limited range, so that clipping shows. */
export const KNOWN_LEVELS: [number, number, number][] = [
  [8, 128, 128],
  [246, 128, 128],
  [100, 90, 190],
  [160, 170, 100],
];
