import { ceilingsOf } from '../../../../core/limits.ts';
import { fetchPhoto } from '../../../client/page-source.ts';
import { toBlob } from '../../../client/source.ts';
import type { Edit, OffcutError, Result } from '../../../index.ts';
import type { UploadResponse } from '../../../upload.ts';
import type { DialogOutcome } from '../dialog.ts';
import { appendFiles } from '../entries.ts';
import type { FieldOptions } from '../options.ts';
import { drawThumbnail, releaseThumbnail } from '../thumbnail.ts';
import { type Cropped, cropPhoto, uploadInTurn } from '../work.ts';

/** Where a photo of the field is. `'current'` is the image of `src`, which the form does not send. */
export type ItemStatus = 'current' | 'cropping' | 'uploading' | 'ready' | 'failed' | 'cancelled';

/** A photo in the field. It changes in place, and `offcut-item` says when. */
export interface FieldItem {
  readonly status: ItemStatus;
  /** Of cropping or uploading, from 0 to 1. */
  readonly progress: number;
  /** The name of the chosen file. */
  readonly filename: string;
  /** The chosen file. */
  readonly original: File | undefined;
  readonly edit: Edit | undefined;
  /** What is sent: the crop, or the original if the server crops. */
  readonly file: File | undefined;
  /** The crop, if it was made here. */
  readonly result: Result | undefined;
  /** The preset's outputs after its first, if they were made here. */
  readonly others: Record<string, Result>;
  /** What `store` answered. */
  readonly response: UploadResponse | undefined;
  /** Why the status is `'failed'`. */
  readonly error: OffcutError | undefined;
  /** Stops cropping or uploading. A finished crop stays. */
  cancel(): void;
  /** Goes on from the step that failed or was cancelled. Resolves when that is over, however it ends. */
  retry(): Promise<void>;
}

/** What an item needs from its field, and tells it. */
export interface ItemHost {
  options(): FieldOptions;
  onStatus(item: Item): void;
  onProgress(item: Item): void;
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
export class Item implements FieldItem {
  status: ItemStatus = 'current';
  progress = 0;
  readonly filename: string;
  original: File | undefined;
  response: UploadResponse | undefined;
  error: OffcutError | undefined;
  thumbnail: HTMLElement | undefined;
  readonly src: string | undefined;

  readonly #host: ItemHost;
  #applied: Partial<DialogOutcome> = {};
  #cropped: Cropped | undefined;
  #run: AbortController | undefined;
  #url: string | undefined;

  /** `source` is a chosen file, or the URL of the current image. */
  constructor(host: ItemHost, source: File | string) {
    this.#host = host;
    if (typeof source === 'string') {
      this.src = source;
      this.filename = nameInUrl(source);
      this.thumbnail = Object.assign(new Image(), { src: source, alt: '' });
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

  /** The current image as a file, for the editor. */
  async fetchCurrent(signal: AbortSignal): Promise<File> {
    const blob = await toBlob(await fetchPhoto(this.src as string, { signal }), ceilingsOf());
    return new File([blob], this.filename, { type: blob.type });
  }

  /** Takes what the editor has made of `original`, and starts over from it. */
  apply(original: File, outcome: DialogOutcome): Promise<void> {
    this.suspend();
    this.original = original;
    this.#applied = outcome;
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
    releaseThumbnail(this.thumbnail);
  }

  #stop(): void {
    this.#run?.abort();
    this.#run = undefined;
  }

  #enter(status: ItemStatus, error?: OffcutError): void {
    Object.assign(this, { status, error, progress: status === 'ready' ? 1 : 0 });
    this.#host.onStatus(this);
  }

  async #advance(): Promise<void> {
    this.#run = new AbortController();
    const { signal } = this.#run;
    let failure: OffcutError | undefined;
    try {
      if (!this.#cropped) await this.#crop(signal);
      signal.throwIfAborted();
      await this.#upload(signal);
    } catch (error) {
      failure = error as OffcutError;
    }
    if (signal.aborted) return;
    this.#run = undefined;
    this.#enter(failure ? 'failed' : 'ready', failure);
  }

  async #crop(signal: AbortSignal): Promise<void> {
    this.#enter('cropping');
    const cropped = await cropPhoto(this.original as File, this.#applied, this.#host.options(), {
      signal,
      onProgress: ({ fraction }) => this.#report(fraction),
    });
    const thumbnail = await drawThumbnail(cropped.preview);
    releaseThumbnail(signal.aborted ? thumbnail : this.thumbnail);
    signal.throwIfAborted();
    this.thumbnail = thumbnail;
    this.#cropped = cropped;
  }

  async #upload(signal: AbortSignal): Promise<void> {
    const options = this.#host.options();
    const { store, name, fields, headers, withCredentials, stallTimeout } = options;
    if (!store) return;
    this.#enter('uploading');
    const form = new FormData();
    appendFiles(form, name || 'file', this, options);
    const onProgress = (fraction: number): void => this.#report(fraction);
    const response = await uploadInTurn(store, form, {
      fields,
      headers,
      withCredentials,
      stallTimeout,
      signal,
      onProgress,
    });
    if (!signal.aborted) this.response = response;
  }

  #report(fraction: number): void {
    this.progress = fraction;
    this.#host.onProgress(this);
  }
}
