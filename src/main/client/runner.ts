import { type Remote, transfer, wrap } from 'comlink';
import { errorOf, OffcutError } from '../../core/errors.ts';
import type { Answer, Notice, Question, Reply, Service, Success } from '../../core/protocol.ts';
import type { Progress } from '../../core/result.ts';
import type { Platform, Thread } from './platform.ts';
import { race } from './signals.ts';

const START_MS = 30_000;
/** Without Web Locks, a browser gives no sign when it ends a worker, so only a long silence can tell. */
const SILENCE_MS = 180_000;
/** An aborted job has this long to stop by itself, which keeps the worker warm. */
const CANCEL_MS = 200;
/** A wasm heap never shrinks, so the worker is ended after a job that needed more than this. */
const LARGE_JOB_BYTES = 96e6;

interface Connection {
  thread: Thread;
  service: Remote<Service>;
  /** Aborts when the worker is gone. Comlink's own promises would wait for ever. */
  life: AbortController;
  ready: Promise<void>;
}

/** One call to a worker. */
export interface Call<Value> {
  send(service: Remote<Service>): Promise<Reply<Value>>;
  signal: AbortSignal;
  onProgress?: (progress: Progress) => void;
  answer(question: Question): Promise<Answer>;
  /** How long the worker should wait for more work. */
  idleMs(): number;
}

/** One worker, which starts on demand and ends when idle, stuck or broken. It takes one call at a time. */
export class Runner {
  readonly #platform: Platform;
  #connection: Connection | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #call: Call<unknown> | undefined;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  async run<Value>(call: Call<Value>): Promise<Success<Value>> {
    const { signal } = call;
    signal.throwIfAborted();
    this.#connection ??= this.#connect();
    const { thread, service, life, ready } = this.#connection;
    const cancel = (): void => {
      void service.cancel();
      this.#stopAfter(CANCEL_MS);
    };
    this.#call = call;
    thread.hold?.(true);
    let reply: Reply<Value>;
    try {
      this.#stopAfter(START_MS, 'did not start; check that worker.js is served');
      await race(ready, life.signal);
      signal.throwIfAborted();
      signal.addEventListener('abort', cancel);
      this.#expectSignOfLife();
      reply = await race(call.send(service), life.signal);
    } catch (error) {
      if (signal.aborted || error instanceof OffcutError) throw error;
      throw new OffcutError('invalid-options', `The options must be plain data (${error}).`);
    } finally {
      signal.removeEventListener('abort', cancel);
      this.#call = undefined;
      thread.hold?.(false);
      if (!life.signal.aborted) this.#stopAfter(call.idleMs());
    }
    if (reply.bytes > LARGE_JOB_BYTES || ('failure' in reply && reply.failure.code === 'worker-failed')) this.stop();
    if ('failure' in reply) throw errorOf(reply.failure);
    return reply;
  }

  /** Ends the worker, which is the only way to stop running wasm, and fails its call. */
  stop(cause = 'was stopped'): void {
    clearTimeout(this.#timer);
    const connection = this.#connection;
    this.#connection = undefined;
    connection?.thread.terminate();
    connection?.life.abort(new OffcutError('worker-failed', `The worker ${cause}. The next call starts a new one.`));
  }

  /** Shortens or lengthens the wait of an idle worker. */
  idleFor(ms: number): void {
    if (this.#connection && !this.#call) this.#stopAfter(ms);
  }

  #stopAfter(ms: number, cause?: string): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.stop(cause), ms);
    (this.#timer as { unref?(): void }).unref?.();
  }

  #expectSignOfLife(): void {
    this.#stopAfter(SILENCE_MS, `did not answer in ${SILENCE_MS / 1000} s`);
  }

  #connect(): Connection {
    const life = new AbortController();
    const fail = (cause: string): void => {
      if (!life.signal.aborted) this.stop(cause);
    };
    let thread: Thread;
    try {
      thread = this.#platform.spawn(fail);
    } catch (cause) {
      if (cause instanceof OffcutError) throw cause;
      throw new OffcutError('worker-failed', `The worker could not start (${cause}).`, { cause });
    }
    const service = wrap<Service>(thread.endpoint);
    thread.endpoint.addEventListener('message', async (event) => {
      const { progress, question } = (event as MessageEvent<Notice>).data;
      const call = this.#call;
      if (!call || life.signal.aborted || call.signal.aborted) return;
      if (progress) {
        this.#expectSignOfLife();
        call.onProgress?.(progress);
      }
      if (!question) return;
      clearTimeout(this.#timer);
      const answer = await call.answer(question);
      if (call !== this.#call || call.signal.aborted) return answer.bitmap?.close();
      this.#expectSignOfLife();
      void service.answer(transfer(answer, [answer.bitmap ?? answer.filled?.buffer ?? []].flat()));
    });
    const ready = service.ready(this.#platform.assets()).then((lock) => {
      if (lock) navigator.locks.request(lock, () => fail('was ended from outside')).catch(() => {});
    });
    return { thread, service, life, ready };
  }
}
