import '../../../src/main/faces.ts';
import { withOptions } from './offcut.ts';

export const crop = withOptions({ rect: undefined, aspect: 1, position: 'faces' });
