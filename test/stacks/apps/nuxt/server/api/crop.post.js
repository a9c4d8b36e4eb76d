import { crop } from 'offcut';

export default defineEventHandler(async (event) => {
  // Nuxt's server build drops an import that names nothing.
  await import('offcut/heic');
  const { blob } = await crop(await readRawBody(event, false), { format: 'webp' });
  return blob;
});
