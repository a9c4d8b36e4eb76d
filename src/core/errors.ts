/** Why a call failed. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  | 'invalid-options'
  | 'unsupported-format'
  | 'corrupt-image'
  | 'truncated-image'
  | 'limit-exceeded'
  | 'read-failed'
  | 'cannot-meet-size'
  | 'upload-failed'
  | 'worker-failed'
  | 'unsupported-environment'
  | 'disposed';

/** The one error class that Offcut rejects with. An abort rejects with the signal's reason instead. */
export class OffcutError extends Error {
  override readonly name = 'OffcutError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }

  /** Each entry of the package has its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): value is OffcutError {
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass, which keeps the usual test.
    if (this !== OffcutError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && value.name === 'OffcutError';
  }
}

/** An error as it travels between threads, where an error's own fields are dropped. */
export interface Failure {
  code: ErrorCode;
  message: string;
}

export const failureOf = ({ code, message }: OffcutError): Failure => ({ code, message });

export const errorOf = ({ code, message }: Failure): OffcutError => new OffcutError(code, message);
