export { createIdcts } from './jpeg/edges';
export { createEncoder, encodeRow, setStrip } from './jpeg/encode';
export { createHuffman } from './jpeg/huffman';
export {
  createInput,
  feedInput,
  inputChunk,
  inputDamaged,
  inputResumePoint,
  skipInput,
  startInput,
} from './jpeg/input';
export { addMember, decodePass, startPass } from './jpeg/passes';
export { addComponent, decodeRow, seekRow, startScan } from './jpeg/scan';
export { createStore, keptCoefficients, renderBlocks } from './jpeg/store';
export { startTranscode, transcodeBlocks } from './jpeg/transcode';
export { createCoder, finishRow, startRow } from './jpeg/writer';
export { allocate, reset } from './memory';
export { planesToRgba, premultiply, rgbaToYcc, splitRgba, unpremultiply } from './pixels/convert';
export { advanceResizer, createAxis, createResizer } from './pixels/resize';
export { sampleLine } from './pixels/rotate';
export { createPlane, planeRow } from './plane';
export { startCrc, updateCrc } from './png/crc';
export { inflate, inflatedBytes, inflateInput, startInflate } from './png/inflate';
export { narrowRow, unfilterRow, unpackRow } from './png/rows';
