import type { Edit } from '../../../../core/edit.ts';
import type { OffcutError } from '../../../../core/errors.ts';
import type { Result } from '../../../../core/result.ts';
import type { UploadResponse } from '../../../client/post.ts';
import type { FieldItem, ItemStatus } from '../../shared/field-item.ts';
import type { Applied, Cropped, Means, Task } from './means.ts';

/** What an item needs from its list, and tells it. */
export interface ItemHost<Thumbnail> {
  means: Means<Thumbnail>;
  onStatus(item: Item<Thumbnail>): void;
  onProgress(item: Item<Thumbnail>): void;
}

function nameInUrl(url: string): string {
  const name = /^(data|blob):/.test(url) ? '' : (url.split(/[?#]/)[0] as string).replace(/.*\//, '');
  try {
    return decodeURIComponent(name) || 'photo';
  } catch {
    return name;
  }
}

/** One photo on its way through cropping and uploading. */
export class Item<Thumbnail> implements FieldItem {
  status: ItemStatus = 'current';
  progress = 0;
  readonly filename: string;
  original: File | undefined;
  response: UploadResponse | undefined;
  error: OffcutError | undefined;
  thumbnail: Thumbnail | undefined;
  readonly src: string | undefined;

  readonly #host: ItemHost<Thumbnail>;
  #applied: Applied = {};
  #cropped: Cropped | undefined;
  #run: AbortController | undefined;
  #url: string | undefined;

  /** `source` is a chosen file, or the URL of the current image. */
  constructor(host: ItemHost<Thumbnail>, source: File | string) {
    this.#host = host;
    if (typeof source === 'string') {
      this.src = source;
      this.filename = nameInUrl(source);
      this.thumbnail = host.means.thumbnailAt(source);
    } else {
      this.original = source;
      this.filename = source.name;
      this.status = 'cropping';
    }
  }

  get edit(): Edit | undefined {
    return this.#cropped?.edit ?? this.#applied.edit;
  }

  get result(): Result | undefined {
    return this.#cropped?.result;
  }

  get others(): Record<string, Result> {
    return this.#cropped?.others ?? {};
  }

  get file(): File | undefined {
    return this.#cropped && ((this.result?.blob as File | undefined) ?? this.original);
  }

  get busy(): boolean {
    return this.status === 'cropping' || this.status === 'uploading';
  }

  get stopped(): boolean {
    return this.status === 'failed' || this.status === 'cancelled';
  }

  /** A URL that shows the photo. It lasts until the next crop or `suspend`. */
  get url(): string {
    if (!this.#cropped) return this.src ?? '';
    this.#url ??= URL.createObjectURL(this.result?.blob ?? this.#cropped.preview);
    return this.#url;
  }

  /** Takes what the editor has made of `original`, and starts over from it. */
  apply(original: File, applied: Applied): Promise<void> {
    this.suspend();
    this.original = original;
    this.#applied = applied;
    this.#cropped = this.response = undefined;
    return this.#advance();
  }

  /** Starts the work, or takes it up after `suspend`. */
  async resume(): Promise<void> {
    if (this.busy && !this.#run) await this.#advance();
  }

  async retry(): Promise<void> {
    if (this.stopped) await this.#advance();
  }

  cancel(): void {
    if (!this.busy) return;
    this.#stop();
    this.#enter('cancelled');
  }

  /** Stops the work and gives back the URL, but keeps the status. */
  suspend(): void {
    this.#stop();
    if (this.#url) URL.revokeObjectURL(this.#url);
    this.#url = undefined;
  }

  /** Ends the item for good. */
  dispose(): void {
    this.suspend();
    this.#release(this.thumbnail);
  }

  #stop(): void {
    this.#run?.abort();
    this.#run = undefined;
  }

  #release(thumbnail: Thumbnail | undefined): void {
    if (thumbnail) this.#host.means.releaseThumbnail(thumbnail);
  }

  #enter(status: ItemStatus, error?: OffcutError): void {
    Object.assign(this, { status, error, progress: status === 'ready' ? 1 : 0 });
    this.#host.onStatus(this);
  }

  async #advance(): Promise<void> {
    this.#run = new AbortController();
    const { signal } = this.#run;
    const onProgress = (fraction: number): void => {
      this.progress = fraction;
      this.#host.onProgress(this);
    };
    let failure: OffcutError | undefined;
    try {
      if (!this.#cropped) await this.#crop({ signal, onProgress });
      signal.throwIfAborted();
      await this.#upload({ signal, onProgress });
    } catch (error) {
      failure = error as OffcutError;
    }
    if (signal.aborted) return;
    this.#run = undefined;
    this.#enter(failure ? 'failed' : 'ready', failure);
  }

  async #crop(task: Task): Promise<void> {
    const { means } = this.#host;
    this.#enter('cropping');
    const finish = async (cropped: Cropped): Promise<void> => {
      const thumbnail = await means.drawThumbnail(cropped.preview);
      this.#release(task.signal.aborted ? thumbnail : this.thumbnail);
      task.signal.throwIfAborted();
      this.thumbnail = thumbnail;
      this.#cropped = cropped;
    };
    await means.crop(this.original as File, this.#applied, { ...task, finish });
  }

  async #upload(task: Task): Promise<void> {
    const upload = this.#host.means.uploader();
    if (!upload) return;
    this.#enter('uploading');
    const response = await upload(this, task);
    if (!task.signal.aborted) this.response = response;
  }
}
