import 'offcut/heic';
import { crop } from 'offcut';

export default defineEventHandler(async (event) => {
  const { blob } = await crop(await readRawBody(event, false), { format: 'webp' });
  return blob;
});
