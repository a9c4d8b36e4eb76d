// The calls of the browser load test. The page runs them, and Node runs them once for the outcomes to expect.
const THUMB = { size: { width: 96, height: 96 } };
const TILTED = { rotate: 11, aspect: 1, size: { width: 64 }, format: 'webp' };
const REGION = { rect: { x: 40, y: 60, width: 200, height: 120 }, maxBytes: 4000, format: 'jpeg' };
const ROUND = { shape: 'circle', aspect: 1 };

async function digest(bytes) {
  return new Uint32Array(await crypto.subtle.digest('SHA-1', bytes)).join('-');
}

const ofResult = async ({ blob }) => digest(await blob.arrayBuffer());

/** A canvas rounds the colour of clear pixels, so only an opaque preview is compared in full. */
function ofPreview(preview, { alpha }) {
  const { width, height } = preview;
  let { data } = preview;
  if (!data) {
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    context.drawImage(preview, 0, 0);
    ({ data } = context.getImageData(0, 0, width, height));
    preview.close();
  }
  return alpha ? `${width}x${height}` : digest(data);
}

const cropWith = (options) => async (pipeline, file, signal) =>
  ofResult(await pipeline.crop(file, { ...options, signal }));

const editWith = (early) => async (pipeline, file, signal) => {
  const photo = await pipeline.open(file, { early, signal });
  try {
    const preview = await ofPreview(await photo.preview({ maxWidth: 80, signal }), photo.info);
    return `${preview} ${await ofResult(await photo.crop({ ...REGION, signal }))}`;
  } finally {
    photo.close();
  }
};

export const CALLS = {
  thumb: cropWith(THUMB),
  tilted: cropWith(TILTED),
  region: cropWith(REGION),
  async cropMany(pipeline, file, signal) {
    const { a, b } = await pipeline.cropMany(file, { ...ROUND, signal }, { a: THUMB, b: { size: { width: 48 } } });
    return `${await ofResult(a)} ${await ofResult(b)}`;
  },
  probe: async (pipeline, file, signal) => JSON.stringify(await pipeline.probe(file, { signal })),
  open: editWith(false),
  openEarly: editWith(true),
};

/** A digest of what a call gave, or its error's code, or its signal's reason. */
export const outcomeOf = (call, pipeline, file, signal) =>
  CALLS[call](pipeline, file, signal).catch((error) => error.code ?? String(error));
