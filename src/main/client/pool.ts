import { failureOf, type OffcutError } from '../../core/errors.ts';
import type { Success } from '../../core/protocol.ts';
import { Gate } from './gate.ts';
import type { Lender } from './lend.ts';
import type { Platform } from './platform.ts';
import { type Call, Runner } from './runner.ts';

const IDLE_MS = 5000;
/** While a photo is open or a file is being picked, the next call is near and should not start cold. */
const EXPECTANT_MS = 60_000;

/** Runs calls in order on a number of workers, within a memory budget. */
export class Pool {
  readonly #platform: Platform;
  readonly #all: Runner[];
  /** The last one used is on top, so that a light load keeps one worker warm and starts no others. */
  readonly #free: Runner[];
  readonly #turns: Gate;
  readonly #memory: Gate;
  #openPhotos = 0;

  constructor(platform: Platform, workers: number, memoryBudget: number) {
    this.#platform = platform;
    this.#all = Array.from({ length: workers }, () => new Runner(platform));
    this.#free = [...this.#all];
    this.#turns = new Gate(workers);
    this.#memory = new Gate(memoryBudget);
  }

  async run<Value>(
    call: Omit<Call<Value>, 'answer' | 'idleMs'> & { lend?: Lender },
    expectMore = false,
  ): Promise<Success<Value>> {
    const endTurn = await this.#turns.enter(1, call.signal);
    const runner = this.#free.pop() as Runner;
    const over = new AbortController();
    let freeMemory: (() => void) | undefined;
    try {
      return await runner.run({
        ...call,
        idleMs: () => (expectMore || this.#openPhotos > 0 ? EXPECTANT_MS : IDLE_MS),
        answer: async (question) => {
          try {
            if ('into' in question) {
              await call.lend?.(question.start, question.into);
              return { filled: question.into };
            }
            if ('svg' in question) return { bitmap: await this.#platform.drawSvg?.(question) };
            freeMemory?.();
            freeMemory = undefined;
            freeMemory = await this.#memory.enter(Math.ceil(question.bytes), over.signal);
            if (over.signal.aborted) freeMemory();
            return {};
          } catch (error) {
            return { failure: failureOf(error as OffcutError) };
          }
        },
      });
    } finally {
      over.abort();
      freeMemory?.();
      this.#free.push(runner);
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
