import type { Remote } from 'comlink';
import { failureOf, type OffcutError } from '../../core/errors.ts';
import type { Answer, Bytes, Question, Reply, Request, Service, Success } from '../../core/protocol.ts';
import { Gate } from './gate.ts';
import type { Lender } from './lend.ts';
import type { Platform } from './platform.ts';
import { type Call, Runner } from './runner.ts';

const IDLE_MS = 5000;
/** While a photo is open or a file is being picked, the next call is near and should not start cold. */
const EXPECTANT_MS = 60_000;

/** A call, as the pool takes it. */
interface Job<Value> extends Omit<Call<Value>, 'answer' | 'idleMs'> {
  lend?: Lender;
  /** Sends the same request to a helper. With no `share`, the helper only starts. */
  help(service: Remote<Service>, share?: Request['share']): Promise<Reply<Bytes[]>>;
}

/** Runs calls in order on a number of workers, within a memory budget. A call that is alone may get helpers. */
export class Pool {
  readonly #platform: Platform;
  readonly #all: Runner[];
  /** The last one used is on top, so that a light load keeps one worker warm and starts no others. */
  readonly #free: Runner[];
  /** They take no calls of their own, so that a call never waits for one. */
  readonly #helpers: Runner[];
  readonly #turns: Gate;
  readonly #memory: Gate;
  readonly #budget: number;
  #calls = 0;
  #openPhotos = 0;

  constructor(platform: Platform, workers: number, threads: number, memoryBudget: number) {
    this.#platform = platform;
    this.#all = Array.from({ length: workers + threads - 1 }, () => new Runner(platform));
    this.#free = this.#all.slice(0, workers);
    this.#helpers = this.#all.slice(workers);
    this.#turns = new Gate(workers);
    this.#memory = new Gate(memoryBudget);
    this.#budget = memoryBudget;
  }

  async run<Value>(job: Job<Value>, expectMore = false): Promise<Success<Value>> {
    this.#calls++;
    const endTurn = await this.#turns.enter(1, job.signal).catch((reason) => {
      this.#calls--;
      throw reason;
    });
    const runner = this.#free.pop() as Runner;
    const warm = runner.ready;
    const over = new AbortController();
    let freeMemory: (() => void) | undefined;
    let bands: Promise<Bytes[][] | undefined> | undefined;
    const idleMs = (): number => (expectMore || this.#openPhotos > 0 ? EXPECTANT_MS : IDLE_MS);
    const answer = async (question: Question): Promise<Answer> => {
      try {
        if ('into' in question) {
          await job.lend?.(question.start, question.into);
          return { filled: question.into };
        }
        if ('svg' in question) return { bitmap: await this.#platform.drawSvg?.(question) };
        if ('collect' in question) return { bands: await bands };
        if ('work' in question) {
          const { work, most, own, each } = question;
          const allowed = warm && this.#calls === 1 ? Math.max(0, Math.min(most, (this.#budget - own) / each)) : 0;
          const wanted = this.#helpers.slice(0, allowed);
          const ready = wanted.filter((helper) => helper.ready);
          const start = async (helper: Runner, signal: AbortSignal, share?: Request['share']): Promise<Bytes[]> =>
            (await helper.run({ send: (service) => job.help(service, share), signal, answer, idleMs })).value;
          // One that is not running yet is started for the next call.
          for (const helper of wanted) if (!helper.started) start(helper, new AbortController().signal).catch(() => {});
          const count = ready.length + 1;
          bands = Promise.all(ready.map((helper, index) => start(helper, over.signal, { work, index, count }))).catch(
            () => undefined,
          );
          return { helpers: ready.length };
        }
        freeMemory?.();
        freeMemory = undefined;
        freeMemory = await this.#memory.enter(Math.ceil(question.bytes), over.signal);
        if (over.signal.aborted) freeMemory();
        return {};
      } catch (error) {
        return { failure: failureOf(error as OffcutError) };
      }
    };
    try {
      return await runner.run({ ...job, idleMs, answer });
    } finally {
      over.abort();
      freeMemory?.();
      this.#free.push(runner);
      this.#calls--;
      endTurn();
    }
  }

  /** Counts a photo that was opened, with 1, or closed, with -1. */
  countPhoto(change: 1 | -1): void {
    this.#openPhotos += change;
    if (this.#openPhotos === 0) for (const runner of this.#all) runner.idleFor(IDLE_MS);
  }

  stop(): void {
    for (const runner of this.#all) runner.stop();
  }
}
