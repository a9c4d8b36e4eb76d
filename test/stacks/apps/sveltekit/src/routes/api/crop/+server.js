import 'offcut/heic';
import { crop } from 'offcut';

export async function POST({ request }) {
  const { blob } = await crop(await request.blob(), { format: 'webp' });
  return new Response(blob);
}
