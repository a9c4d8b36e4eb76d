import { atEffort } from './offcut.ts';

export { prepare } from './offcut.ts';
export const crop = atEffort('best');
