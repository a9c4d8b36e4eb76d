import { type Remote, wrap } from 'comlink';
import { OffcutError } from '../../core/errors.ts';
import type { Progress } from '../../core/result.ts';
import type { Reply, Service } from '../../worker/service.ts';
import type { Platform, Thread } from './platform.ts';
import { race } from './race.ts';

const IDLE_MS = 5000;
const START_MS = 30_000;
/** A browser sends no event when it ends a worker, so only a long silence can tell. */
const SILENCE_MS = 180_000;

interface Connection {
  thread: Thread;
  service: Remote<Service>;
  /** Aborts when the worker is gone. Comlink's own promises would wait for ever. */
  life: AbortController;
  started: boolean;
}

export type Success<Value> = Extract<Reply<Value>, { value: unknown }>;

/** Runs calls one at a time on a worker that starts on demand, and ends when idle, aborted or broken. */
export class Runner {
  readonly #spawn: Platform<unknown>['spawn'];
  #connection: Connection | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #onProgress: ((progress: Progress) => void) | undefined;

  constructor(spawn: Platform<unknown>['spawn']) {
    this.#spawn = spawn;
  }

  run<Value>(
    call: (service: Remote<Service>) => Promise<Reply<Value>>,
    signal: AbortSignal,
    onProgress?: (progress: Progress) => void,
  ): Promise<Success<Value>> {
    const turn = this.#queue.then(async () => {
      signal.throwIfAborted();
      this.#connection ??= this.#connect();
      const connection = this.#connection;
      const { thread, service, life } = connection;
      const wait = <T>(work: Promise<T>, ms: number): Promise<T> => {
        this.#stopAfter(ms, `did not answer in ${ms / 1000} s`);
        return race(race(work, life.signal), signal);
      };
      this.#onProgress = onProgress;
      thread.hold?.(true);
      let reply: Reply<Value>;
      try {
        connection.started ||= await wait(service.ready(), START_MS);
        reply = await wait(call(service), SILENCE_MS);
      } catch (error) {
        // Ending the worker is the only way to stop wasm that is running.
        this.stop();
        const expected = signal.aborted || error instanceof OffcutError;
        throw expected ? error : new OffcutError('invalid-options', `The options must be plain data (${error}).`);
      }
      thread.hold?.(false);
      // A wasm heap never shrinks, so ending the worker is what gives its memory back.
      this.#stopAfter(IDLE_MS);
      if (!('failure' in reply)) return reply;
      if (reply.failure.code === 'worker-failed') this.stop();
      throw new OffcutError(reply.failure.code, reply.failure.message);
    });
    this.#queue = turn.then(
      () => {},
      () => {},
    );
    return turn;
  }

  /** Ends the worker, and fails the call that it is running. */
  stop(cause = 'was stopped'): void {
    clearTimeout(this.#timer);
    const connection = this.#connection;
    this.#connection = undefined;
    connection?.thread.terminate();
    connection?.life.abort(new OffcutError('worker-failed', `The worker ${cause}. The next call starts a new one.`));
  }

  #stopAfter(ms: number, cause?: string): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.stop(cause), ms);
    (this.#timer as { unref?(): void }).unref?.();
  }

  #connect(): Connection {
    const life = new AbortController();
    let thread: Thread;
    try {
      thread = this.#spawn((cause) => {
        if (!life.signal.aborted) this.stop(cause);
      });
    } catch (cause) {
      throw new OffcutError('worker-failed', `The worker could not start (${cause}).`, { cause });
    }
    thread.endpoint.addEventListener('message', (event) => {
      const { progress } = (event as MessageEvent<{ progress?: Progress }>).data;
      if (progress && !life.signal.aborted) this.#onProgress?.(progress);
    });
    return { thread, service: wrap<Service>(thread.endpoint), life, started: false };
  }
}
