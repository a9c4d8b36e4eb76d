// The `offcut/upload` entry: sending a result to a server, with no element involved.
import { OffcutError } from '../core/errors.ts';
import { checkValue, invalid, positive } from '../core/rules.ts';
import { reading } from './client/source.ts';

/** The options of `upload`. */
export interface UploadOptions {
  /** The field that a Blob is sent under. Defaults to `'file'`. */
  name?: string;
  /** More fields. They are sent ahead of the file. */
  fields?: Record<string, string>;
  headers?: HeadersInit;
  /** Sends cookies to another origin too. */
  withCredentials?: boolean;
  /** Milliseconds without a byte sent or received after which the upload fails. Defaults to 60,000. */
  stallTimeout?: number;
  /** Aborting ends the request and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Gets the share that has been sent, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** A server's answer. */
export interface UploadResponse {
  status: number;
  text: string;
}

const LONGEST_REASON = 300;
/** A longer delay overflows `setTimeout`, which then fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

const meta = (name: string): string | undefined =>
  globalThis.document?.querySelector<HTMLMetaElement>(`meta[name="${name}"]`)?.content;

function openRequest(url: string | URL, options: UploadOptions): XMLHttpRequest {
  const request = new XMLHttpRequest();
  try {
    const target = new URL(url, globalThis.document?.baseURI ?? location.href);
    if (!/^https?:$/.test(target.protocol)) throw new TypeError(`${target.protocol} is not http: or https:`);
    const headers = new Headers(options.headers);
    // Rails and Laravel write the first tag, Spring the other two.
    const token = meta('csrf-token') ?? meta('_csrf');
    const tokenHeader = meta('_csrf_header') ?? 'X-CSRF-Token';
    if (token && target.origin === location.origin && !headers.has(tokenHeader)) headers.set(tokenHeader, token);
    // Only the browser knows the multipart boundary.
    headers.delete('content-type');
    request.open('POST', target);
    for (const [name, value] of headers) request.setRequestHeader(name, value);
  } catch (cause) {
    throw invalid(`The upload's URL or headers are not valid (${cause}).`);
  }
  request.withCredentials = !!options.withCredentials;
  return request;
}

function formOf(body: Blob | FormData, { name = 'file', fields = {} }: UploadOptions): FormData {
  if (!(body instanceof Blob || body instanceof FormData)) {
    throw invalid("upload takes a Blob, such as a result's blob, or a FormData.");
  }
  const form = new FormData();
  for (const [key, value] of Object.entries(fields)) form.append(key, value);
  if (body instanceof Blob) form.append(name, body);
  else for (const [key, value] of body) form.append(key, value);
  return form;
}

/** What a server says of its refusal: short plain text, or the `message` of its JSON. An error page says nothing. */
function reasonOf(request: XMLHttpRequest): string {
  let reason: unknown = request.responseText;
  try {
    if (!request.getResponseHeader('content-type')?.startsWith('text/plain')) reason = JSON.parse(`${reason}`).message;
  } catch {
    return '';
  }
  return typeof reason === 'string' && reason.length <= LONGEST_REASON ? reason : '';
}

/**
 * Posts a file as `multipart/form-data`. The page's CSRF meta token goes along to the page's own origin only.
 * Rejects with `upload-failed` unless the status is 2xx; if the server answered, `cause` is its `UploadResponse`.
 */
export function upload(url: string | URL, body: Blob | FormData, options: UploadOptions = {}): Promise<UploadResponse> {
  return new Promise((resolve, reject) => {
    const { signal, onProgress, stallTimeout = 60_000 } = options;
    signal?.throwIfAborted();
    checkValue('stallTimeout', stallTimeout, positive);
    // `fetch` reports no progress for a request's body.
    if (typeof XMLHttpRequest === 'undefined') {
      throw new OffcutError('unsupported-environment', 'upload needs a browser. On a server, use fetch.');
    }
    const form = formOf(body, options);
    const request = openRequest(url, options);
    let timer: ReturnType<typeof setTimeout>;
    const stop = (reason: unknown): void => {
      reject(reason);
      request.abort();
    };
    const fail = (message: string, cause?: UploadResponse): void =>
      stop(new OffcutError('upload-failed', message.trim(), { cause }));
    const abort = (): void => stop(signal?.reason);
    const watch = (): void => {
      clearTimeout(timer);
      const message = `The server did not answer for ${stallTimeout / 1000} s. Try again.`;
      timer = setTimeout(fail, Math.min(stallTimeout, LONGEST_DELAY), message);
    };
    request.upload.onprogress = ({ loaded, total }) => {
      watch();
      if (total) onProgress?.(loaded / total);
    };
    request.onprogress = watch;
    request.onerror = () => fail('The server could not be reached. Check the connection and try again.');
    request.onload = () => {
      const response = { status: request.status, text: request.responseText };
      if (response.status >= 200 && response.status < 300) resolve(response);
      else fail(`The server answered ${response.status}. ${reasonOf(request)}`, response);
    };
    request.onloadend = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      // The browser itself aborts a request when the user stops the page.
      fail('The upload was interrupted. Try again.');
    };
    signal?.addEventListener('abort', abort);
    watch();
    request.send(form);
  });
}

/** A Blob as a `data:` URL, for an API that takes JSON. It is a third larger than the Blob. */
export async function toDataUrl(blob: Blob): Promise<string> {
  if (!(blob instanceof Blob)) throw invalid("toDataUrl takes a Blob, such as a result's blob.");
  // A multiple of 3, so that only the last piece is padded.
  const step = 3 << 13;
  const bytes = new Uint8Array(await reading(blob.arrayBuffer()));
  let url = `data:${blob.type || 'application/octet-stream'};base64,`;
  for (let at = 0; at < bytes.length; at += step) {
    url += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + step)));
  }
  return url;
}
