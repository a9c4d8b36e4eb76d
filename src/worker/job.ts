import type { Limits } from '../core/limits.ts';
import type { Progress, Stage, Warning } from '../core/result.ts';

/** The wasm files that ship beside the worker. */
export type WasmName =
  'kernel' | 'jpeg-dec' | 'jpeg-enc' | 'webp-enc' | 'png' | 'resize' | 'resize-hqx' | 'resize-magic';

/** How the worker gets code, which differs between browsers, Node and bundlers. */
export interface Host {
  /** Fetches and compiles once. A failure is not remembered, so a later job may succeed. */
  wasm(name: WasmName): Promise<WebAssembly.Module>;
}

export interface JobOptions {
  host: Host;
  limits: Limits;
  allowPartial?: boolean | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** The part of a whole call's progress that each stage covers. */
const SPANS: Record<Stage, [number, number]> = {
  read: [0, 0.02],
  decode: [0.02, 0.7],
  resize: [0.7, 0.75],
  transform: [0.75, 0.8],
  encode: [0.8, 1],
};
const LEAST_PROGRESS_STEP = 0.05;

/** One call's surroundings and what it reports. A worker runs one job at a time and keeps nothing between them. */
export class Job {
  readonly host: Host;
  readonly limits: Limits;
  readonly allowPartial: boolean;
  readonly warnings: Warning[] = [];
  readonly timings: Record<Stage, number> = { read: 0, decode: 0, resize: 0, transform: 0, encode: 0 };
  readonly #options: JobOptions;
  #reported: Progress | undefined;
  #stage: Stage | undefined;
  #since = 0;

  constructor(options: JobOptions) {
    this.#options = options;
    this.host = options.host;
    this.limits = options.limits;
    this.allowPartial = options.allowPartial ?? false;
  }

  /** Charges the time from now on to `stage`. Returns the stage that was running, to go back to. */
  enter(stage: Stage | undefined): Stage | undefined {
    const now = performance.now();
    const previous = this.#stage;
    if (previous) this.timings[previous] += now - this.#since;
    this.#stage = stage;
    this.#since = now;
    return previous;
  }

  /** Reports that `done` (0 to 1) of a stage is finished. */
  progress(stage: Stage, done: number): void {
    const [from, to] = SPANS[stage];
    const fraction = from + (to - from) * done;
    const last = this.#reported;
    if (last && fraction <= last.fraction) return;
    if (last?.stage === stage && done < 1 && fraction - last.fraction < LEAST_PROGRESS_STEP) return;
    this.#reported = { stage, fraction };
    this.#options.onProgress?.(this.#reported);
  }

  /** Adds a warning, once for each code. */
  warn(code: Warning['code'], message: string): void {
    if (!this.warnings.some((warning) => warning.code === code)) this.warnings.push({ code, message });
  }
}
