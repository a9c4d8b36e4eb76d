import { withOptions } from './offcut.ts';

export const crop = withOptions({ adjust: { brightness: 1.1, contrast: 1.1, saturate: 1.2 } });
