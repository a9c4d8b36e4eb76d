import type { Output, Photo, Progress, Result } from '../../index.ts';
import type { OffcutCropper } from '../cropper/cropper.ts';

/** How long the edit rests before it is written to learn its size. */
const DEBOUNCE_MS = 350;

interface Job {
  photo: Photo | undefined;
  key: string;
  controller: AbortController;
  promise: Promise<Result>;
  result?: Result;
  failure?: Error;
}

/** In pixels. No animation is larger than a 4K video, and a larger photo is not worth a decode to make sure. */
const LARGEST_ANIMATION = 4096 * 2160;

/** Whether a result would have only the first of several frames. Only a decode tells, so one pixel is written. */
export async function losesFrames(photo: Photo): Promise<boolean> {
  const { format, width, height } = photo.info;
  if (/jpeg|svg|bmp/.test(format) || width * height > LARGEST_ANIMATION) return false;
  const result = await photo.crop({ rect: { x: 0, y: 0, width: 1, height: 1 }, format: 'png' }).catch(() => {});
  return !!result?.warnings.some(({ code }) => code === 'first-frame');
}

/** Writes the crop, once for each edit and output, so that Apply gets the very file whose size was shown. */
export class Exporter {
  readonly #cropper: OffcutCropper;
  readonly #onSettled: () => void;
  readonly #onProgress: (progress: Progress) => void;
  #job: Job | undefined;
  #waiting: { key: string; timer: ReturnType<typeof setTimeout> } | undefined;

  constructor(cropper: OffcutCropper, onSettled: () => void, onProgress: (progress: Progress) => void) {
    this.#cropper = cropper;
    this.#onSettled = onSettled;
    this.#onProgress = onProgress;
  }

  /** The job for the present edit and this output, if there is one. */
  find(output: Output): Readonly<Job> | undefined {
    const job = this.#job;
    return job?.photo === this.#cropper.photo && job?.key === this.#keyOf(output) ? job : undefined;
  }

  run(output: Output): Promise<Result> {
    const found = this.find(output);
    if (found && !found.failure) return found.promise;
    this.stop();
    const controller = new AbortController();
    const promise = this.#cropper.crop({ ...output, signal: controller.signal, onProgress: this.#onProgress });
    const job: Job = { photo: this.#cropper.photo, key: this.#keyOf(output), controller, promise };
    this.#job = job;
    promise
      .then(
        (result) => Object.assign(job, { result }),
        (failure) => Object.assign(job, { failure }),
      )
      .then(this.#onSettled);
    return promise;
  }

  /** Runs the job once the edit and the output have rested. */
  schedule(output: Output): void {
    const key = this.#keyOf(output);
    if (this.find(output) || this.#waiting?.key === key) return;
    this.stop();
    this.#waiting = { key, timer: setTimeout(() => this.run(output), DEBOUNCE_MS) };
  }

  stop(): void {
    clearTimeout(this.#waiting?.timer);
    this.#job?.controller.abort();
    this.#job = this.#waiting = undefined;
  }

  #keyOf(output: Output): string {
    return JSON.stringify([this.#cropper.edit, output]);
  }
}
