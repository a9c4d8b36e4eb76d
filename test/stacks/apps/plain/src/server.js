import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import 'offcut/heic';
import { crop } from 'offcut';

createServer(async (request, response) => {
  try {
    const { blob } = await crop(await buffer(request), { format: 'webp' });
    response.end(await buffer(blob.stream()));
  } catch (error) {
    response.writeHead(422).end(error.message);
  }
}).listen(process.env.PORT, process.env.HOST);
