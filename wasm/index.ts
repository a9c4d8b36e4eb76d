export { planesToRgba, rgbaToYcc, splitRgba } from './convert';
export { createEncoder, encodeRow, setStrip } from './encode';
export { createHuffman } from './huffman';
export { feedInput, inputChunk, startInput } from './input';
export { allocate, reset } from './memory';
export { createPlane, planeRow } from './plane';
export { advanceResizer, createAxis, createResizer } from './resize';
export { addComponent, decodeRow, scanDamaged, startScan } from './scan';
