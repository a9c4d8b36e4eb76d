import { OffcutError } from '../../core/errors.ts';
import { checkValue, invalid, positive } from '../../core/rules.ts';
import { is } from './kinds.ts';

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

/** Starts just before a request is sent, and may find fault with an answer whose status is good. */
export type Inspector = (target: URL) => {
  /** Why the upload has failed, if it has. */
  faultOf(request: XMLHttpRequest): string | undefined;
  stop(): void;
};

const LONGEST_REASON = 300;
/** A longer delay overflows `setTimeout`, which then fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

const meta = (name: string): string | undefined =>
  globalThis.document?.querySelector<HTMLMetaElement>(`meta[name="${name}"]`)?.content;

function openRequest(url: string | URL, options: UploadOptions): [XMLHttpRequest, URL] {
  const request = new XMLHttpRequest();
  request.withCredentials = !!options.withCredentials;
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
    return [request, target];
  } catch (cause) {
    throw invalid(`The upload's URL or headers are not valid (${cause}).`);
  }
}

function formOf(body: Blob | FormData, { name = 'file', fields = {} }: UploadOptions): FormData {
  if (!is(body, 'Blob', 'File', 'FormData')) {
    throw invalid("upload takes a Blob, such as a result's blob, or a FormData.");
  }
  const form = new FormData();
  for (const [key, value] of Object.entries(fields)) form.append(key, value);
  if (is(body, 'FormData')) for (const [key, value] of body) form.append(key, value);
  else form.append(name, body);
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

/** What `upload` does. */
export function post(
  url: string | URL,
  body: Blob | FormData,
  options: UploadOptions,
  inspector?: Inspector,
): Promise<UploadResponse> {
  return new Promise((resolve, reject) => {
    const { signal, onProgress, stallTimeout = 60_000 } = options;
    signal?.throwIfAborted();
    checkValue('stallTimeout', stallTimeout, positive);
    // `fetch` reports no progress for a request's body.
    if (typeof XMLHttpRequest === 'undefined') {
      throw new OffcutError('unsupported-environment', 'upload needs a browser. On a server, use fetch.');
    }
    const form = formOf(body, options);
    const [request, target] = openRequest(url, options);
    const inspection = inspector?.(target);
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
      const ok = response.status >= 200 && response.status < 300;
      const fault = ok ? inspection?.faultOf(request) : `The server answered ${response.status}. ${reasonOf(request)}`;
      if (fault) fail(fault, response);
      else resolve(response);
    };
    request.onloadend = () => {
      clearTimeout(timer);
      inspection?.stop();
      signal?.removeEventListener('abort', abort);
      // The browser itself aborts a request when the user stops the page.
      fail('The upload was interrupted. Try again.');
    };
    signal?.addEventListener('abort', abort);
    watch();
    request.send(form);
  });
}
