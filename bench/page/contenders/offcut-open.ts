export { crop, prepare } from './offcut.ts';
