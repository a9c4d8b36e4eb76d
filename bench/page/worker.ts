import type { Cropper, Task } from './task.ts';

self.onmessage = async ({ data }: MessageEvent<{ module: string; file: File; task: Task }>) => {
  try {
    const { crop }: { crop: Cropper } = await import(data.module);
    self.postMessage(await crop(data.file, data.task));
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
};
