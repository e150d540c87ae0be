import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { runInThisContext } from 'node:vm';
import type Tinypool from 'tinypool';
import { isOwnFile } from '../callsite/own-code.js';
import { runningText } from '../live/functions.js';
import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import { checkFunction, unwrap } from '../reflect/wrappers.js';
import { copyFunctionMetadata, KIND_WRAPPERS } from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { invalidArgument, messageOf, WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { codeFolder } from '../shared/load.js';
import { pathOf } from '../source/files.js';
import { parseFrame } from '../stack/parse-frame.js';
import { decode } from './decoder.js';
import { encode } from './encoder.js';
import type { Graph } from './format.js';
import { findPackage } from './references.js';

export interface Job {
  readonly function: AnyFunction;
  readonly this: unknown;
  readonly arguments: unknown[];
}

export type Outcome = { readonly result: unknown } | { readonly error: unknown };

const IDLE_MILLISECONDS = 10_000;
let pool: Promise<Tinypool> | undefined;
let isPoolWorker = false;

/** In a worker, a `parallel` function that calls itself or another is in the right place already. */
export function becomePoolWorker(): void {
  isPoolWorker = true;
}

/** Runs a function in a worker thread, on copies of its arguments and of the variables that it uses. */
export async function runInWorker<Values extends unknown[], Result>(
  fn: (...values: Values) => Result,
  ...values: Values
): Promise<Awaited<Result>> {
  return (await runJob({
    function: checkFunction('runInWorker', fn) as AnyFunction,
    this: undefined,
    arguments: values,
  })) as Awaited<Result>;
}

async function runJob(job: Job): Promise<unknown> {
  const text = JSON.stringify(encode(job, true));
  const reply = await (await (pool ??= startPool())).run(text).catch((error: unknown) => {
    const cause = `The worker crashed (${/process\.exit\(\d+\)/.exec(messageOf(error))?.[0] ?? messageOf(error)})`;
    throw new WhereamiError(
      'WORKER_CRASHED',
      cause,
      'Throw an error to fail a call; later calls get a new worker',
      { cause: error },
    );
  });
  const [outcome] = (await decode(JSON.parse(reply as string) as Graph)) as [Outcome];
  if ('result' in outcome) return outcome.result;
  throw withCallers(outcome.error);
}

/** The worker's own frames, and then those that await the call here. */
function withCallers(error: unknown): unknown {
  if (!types.isNativeError(error) || typeof error.stack !== 'string') return error;
  const callers =
    new Error().stack
      ?.split('\n')
      .filter((line) => /^\s+at async /.test(line) && !isOwnLine(line)) ?? [];
  const own = error.stack
    .split('\n')
    .filter((line) => !/^\s+at .*[\\/]tinypool[\\/]/.test(line) && !isOwnLine(line));
  Reflect.set(error, 'stack', [...own, ...callers].join('\n'));
  return error;
}

function isOwnLine(line: string): boolean {
  return isOwnFile(pathOf(parseFrame(line)?.file ?? '') ?? '');
}

async function startPool(): Promise<Tinypool> {
  const file = workerFile();
  const { default: Pool } = await import('tinypool').catch(() => requirePool(file));
  const started = new Pool({
    filename: pathToFileURL(file).href,
    minThreads: 0,
    maxThreads: availableParallelism(),
    idleTimeout: IDLE_MILLISECONDS,
    // A job brings all its code, so a worker needs none of the program's loaders.
    execArgv: [],
    // Waiting in Atomics would hold up a job's timers and console output.
    useAtomics: false,
  });
  // A worker that crashes between calls has no call to reject.
  return started.on('error', () => {});
}

/** Jest allows no `import()` and replaces `require`; the main context still has Node's own. */
function requirePool(from: string): typeof import('tinypool') {
  const { createRequire } = (runInThisContext('process') as NodeJS.Process).getBuiltinModule(
    'node:module',
  );
  return createRequire(from)('tinypool') as typeof import('tinypool');
}

function workerFile(): string {
  const installed = findPackage('whereami-ts', process.cwd());
  const folders = [
    codeFolder && /whereami|dist.code$/.test(codeFolder) && codeFolder,
    installed && join(installed, 'dist/code'),
  ];
  const file = folders
    .flatMap((folder) => (folder ? [join(folder, 'worker.js')] : []))
    .find(existsSync);
  if (file) return file;
  throw new WhereamiError(
    'MISSING_MODULE',
    "A worker needs whereami-ts's own files, and they are not installed",
    'Keep the package out of the bundle',
  );
}

export interface Parallel {
  /** A standard decorator on a method that returns a promise. */
  <Method extends (...values: never[]) => Promise<unknown>>(
    method: Method,
    context: { readonly kind: 'method' },
  ): Method;
  /** An experimental decorator on such a method. */
  (holder: object, key: string | symbol, descriptor: PropertyDescriptor): void;
  /** A function each of whose calls runs in a worker. */
  <Values extends unknown[], Result>(
    fn: (...values: Values) => Result,
  ): (...values: Values) => Promise<Awaited<Result>>;
}

export const parallel = function parallel(
  target: unknown,
  context?: unknown,
  descriptor?: PropertyDescriptor,
): unknown {
  const isExperimental = typeof context === 'string' || typeof context === 'symbol';
  const fn: unknown = isExperimental ? descriptor?.value : target;
  const kind = (context as DecoratorContext | undefined)?.kind ?? 'method';
  if (typeof fn !== 'function' || kind !== 'method')
    throw invalidArgument('parallel', fn, 'a function, or decorate a method');
  return isExperimental
    ? { ...descriptor, value: inParallel(fn as Callable) }
    : inParallel(fn as Callable);
} as Parallel;

export function inParallel(fn: Callable): Callable {
  // Otherwise a call such as `module.fn()` would send the whole module.
  const usesThis = /\b(?:this|super)\b/.test(runningText(unwrap(fn)));
  const wrapper = KIND_WRAPPERS.async(function (this: unknown, ...values: unknown[]): unknown {
    if (isPoolWorker) return forward.whereamiApply(fn, this, values);
    return runJob({
      function: fn as AnyFunction,
      this: usesThis ? this : undefined,
      arguments: values,
    });
  });
  return recordFactoryCall(copyFunctionMetadata(wrapper, fn), 'parallel', () => [fn]);
}
