import type { CallScope } from '../print/call-scope.js';
import type { PrintedPlace } from '../print/layouts.js';
import type { ShortPlatform } from '../print/short/platform.js';
import type { FunctionNames } from '../shared/build-time-site.js';
import type { Callable } from '../shared/callable.js';
import type { Unknown } from '../shared/errors.js';
import type { Boundary, RawStack } from '../stack/capture.js';
import type { ParameterDetails } from '../syntax/parameter-types.js';
import type { TraceOptions } from './options.js';
import type * as traceFile from './trace-file.js';

/** A traced function. */
export interface TraceTarget {
  readonly fn: Callable;
  readonly options: TraceOptions;
  /** The member that a decorator stands on. */
  readonly key?: string | symbol;
  readonly isSetter?: boolean;
  /** The build plugin gives these from the start. Otherwise they are read at the first shown call. */
  names?: TraceNames;
  /** The stack on which `traced` was applied. It is dropped once the names have been read. */
  appliedAt?: RawStack;
}

export interface TraceNames extends FunctionNames {
  readonly parameters: readonly Pick<ParameterDetails, 'name' | 'kind' | 'keys'>[];
  /** The names are those of the running code, so a short one may be a minifier's. */
  readonly mayBeMinified?: boolean;
  /** Set if the source could not be read. It tells whether the names should be read again. */
  isOutdated?(): boolean;
}

/** A decorated field, which has no function before there is an instance. */
export type TracedField = Omit<TraceTarget, 'fn'> & { readonly key: string | symbol };

/** The part of `AsyncLocalStorage` that `traced` uses. */
export interface ScopeStorage {
  run(scope: CallScope, callback: (...values: never[]) => unknown, ...values: never[]): unknown;
}

/** Follows the lines of one call. */
export interface LineTracer {
  /** Calls `fn` with `values`. The traced function, and each step of its generator, must run through this. */
  call(fn: never, values: unknown[]): unknown;
  /** The promise to use in the place of the traced function's own. */
  awaiting<Value>(promise: Promise<Value>): Promise<Value>;
  /** A generator has yielded, and may never be resumed. */
  suspend(): void;
  resume(): void;
  finish(outcome: 'return' | 'throw', result: unknown): void;
}

/** What `traced` needs from the runtime, beyond printing. */
export interface TracePlatform extends ShortPlatform {
  /** At most `limit` frames below `wrapper`, which calls this itself. */
  captureStack(wrapper: Boundary, limit: number): RawStack;
  /** The place of the call of `wrapper`, whose stack is given. `name` is the traced function's. */
  findCaller(stack: RawStack, wrapper: Boundary, name: string): PrintedPlace;
  /** The stack below `traced`, which calls this itself, if names can be read from that. */
  captureApplication?(traced: Boundary): RawStack;
  readNames(target: TraceTarget, receiver: unknown): TraceNames;
  scopeStorage(): ScopeStorage;
  /** Milliseconds on a clock that fake timers don't move. */
  now(): number;
  /** Whether a value is being printed, so that any code that runs now is one of its inspect hooks. */
  isInspecting(): boolean;
  /** Throws if the source shows that a decorated field holds data. */
  checkField?(field: TracedField): void;
  /** Whether a setter on the prototype will see this field being given its value. Default: true. */
  canInterceptField?(prototype: object, key: string | symbol): boolean;
  /** Starts to follow the lines of a call that is about to run, or says why that can't be done. */
  traceLines?(span: { readonly target: TraceTarget }): LineTracer | Unknown;
  readonly traceFile?: typeof traceFile;
}
