import { createPipeline } from '../../../src/main/index.ts';
import { optionsFor } from '../offcut.ts';
import type { Cropper } from '../task.ts';

const pipeline = createPipeline({ threads: 1 });

export const crop: Cropper = (file, task) => pipeline.crop(file, optionsFor(task));

export { prepare } from './offcut.ts';
