import { demoUploads } from '../server/demo.ts';
import { projectFolder, serve } from './static-server.ts';

const { url } = await serve(Number(process.env.PORT ?? 5173), demoUploads(projectFolder('uploads')));
console.log(`The Offcut demo is at ${url}/demo/`);
console.log(`A form that uploads is at ${url}/demo/form.html`);
