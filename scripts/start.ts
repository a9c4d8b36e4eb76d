import { serve } from './static-server.ts';

const { url } = await serve(Number(process.env.PORT ?? 5173));
console.log(`The Offcut demo is at ${url}/demo/`);
