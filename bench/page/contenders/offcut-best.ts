import { withOptions } from './offcut.ts';

export { prepare } from './offcut.ts';
export const crop = withOptions({ effort: 'best' });
