/** Stable across releases: programs may branch on these. docs/errors.md explains each. */
export type ErrorCode =
  | 'CANNOT_PATCH'
  | 'CANNOT_PICKLE'
  | 'INVALID_PICKLE'
  | 'MISSING_MODULE'
  | 'UNTRUSTED_PICKLE'
  | 'WORKER_CRASHED'
  | 'INVALID_ARGUMENT'
  | 'INVALID_OPTION'
  | 'MISSING_ARGUMENT'
  | 'NO_SUCH_FRAME'
  | 'SOURCE_UNKNOWN'
  | 'UNSUPPORTED_RUNTIME';

/**
 * The error class of the package. Its message gives the cause, then the remedy.
 * @example
 * try {
 *   configure({ depth: -1 });
 * } catch (error) {
 *   if (error instanceof WhereamiError) console.log(error.code); // INVALID_OPTION
 * }
 */
export class WhereamiError extends Error {
  /** The kind of failure, which stays the same from release to release. */
  readonly code: ErrorCode;
  /** With `CANNOT_PICKLE`, the path to the value: `job.steps[0].pending`. */
  declare readonly path?: string;

  constructor(code: ErrorCode, cause: string, remedy: string, options?: { cause?: unknown }) {
    super(`${cause}. ${remedy}.`, options);
    this.code = code;
  }
}
Object.defineProperty(WhereamiError.prototype, 'name', {
  value: 'WhereamiError',
  writable: true,
  configurable: true,
});

/** The answer to a question that can't be answered with certainty. */
export interface Unknown {
  readonly reason: string;
}

export function isUnknown(answer: object): answer is Unknown {
  return 'reason' in answer;
}

/** Names a bad value in a message, without running any of its code. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return 'an object';
  return String(value);
}

export function invalidArgument(apiName: string, value: unknown, wanted: string): WhereamiError {
  return new WhereamiError(
    'INVALID_ARGUMENT',
    `${apiName} was given ${describeValue(value)}`,
    `Pass ${wanted}`,
  );
}

export function isUnsupported(error: unknown): boolean {
  return error instanceof WhereamiError && error.code === 'UNSUPPORTED_RUNTIME';
}

/** The message of something caught, which need not be an error. */
export function messageOf(thrown: unknown): string {
  try {
    const message = (thrown as Error | undefined)?.message;
    return typeof message === 'string' ? message : describeValue(thrown);
  } catch {
    return describeValue(thrown);
  }
}
