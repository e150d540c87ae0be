import type { AnyFunction, Callable } from '../shared/callable.js';
import { WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { recordFactoryCall } from './wrapper-factories.js';
import { checkFunction, innerFunctionOf, recordWrapper } from './wrappers.js';

/** @internal */
export type FunctionKind = 'plain' | 'async' | 'generator' | 'async generator';

/**
 * Makes `wrapper` look like `fn`, as Python's `functools.wraps` does. It gets the name, length and
 * own properties of `fn`, and `signature` and `getSource` report those of `fn`.
 *
 * @returns `wrapper` itself, unless it is a plain function and `fn` is async or a generator. Then
 * the result is a new function of that kind which calls `wrapper`, so always use the result.
 * @throws `INVALID_ARGUMENT` if either is not a function, if `wrapper` is frozen or sealed, or if
 * it would wrap itself.
 * @example
 * ```ts
 * const add = (a: number, b: number) => a + b;
 * const doubled = wraps((...values: [number, number]) => 2 * add(...values), add);
 * doubled.name; // 'add'
 * String(signature(doubled)); // '(a: number, b: number)'
 * ```
 */
export function wraps<Wrapper extends Callable, Fn extends Callable>(
  wrapper: Wrapper,
  fn: Fn,
): Wrapper {
  checkFunction('wraps', wrapper);
  checkFunction('wraps', fn);
  for (let inner: Callable | undefined = fn; inner; inner = innerFunctionOf(inner)) {
    if (inner !== wrapper) continue;
    throw new WhereamiError(
      'INVALID_ARGUMENT',
      'A function cannot wrap itself',
      'Pass the wrapper first, then the function that it calls',
    );
  }
  if (!Object.isExtensible(wrapper)) {
    throw new WhereamiError(
      'INVALID_ARGUMENT',
      'The wrapper is frozen or sealed',
      'Call wraps before freezing it',
    );
  }
  copyFunctionMetadata(wrapper, fn);
  const kind = functionKindOf(fn);
  if (kind === 'plain' || functionKindOf(wrapper) !== 'plain') return wrapper;
  return wrapAsKind(kind, wrapper as AnyFunction) as Wrapper;
}

/**
 * A function's kind can't be changed, so this makes a new async function or generator that calls
 * `wrapper` and has its metadata.
 *
 * @internal
 */
export function wrapAsKind(kind: keyof typeof KIND_WRAPPERS, wrapper: AnyFunction): Callable {
  return recordFactoryCall(
    copyFunctionMetadata(KIND_WRAPPERS[kind](wrapper), wrapper),
    'shell',
    () => [kind, wrapper],
  );
}

/** @internal */
export function functionKindOf(fn: Callable): FunctionKind {
  const tag = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(fn) ?? {}, Symbol.toStringTag);
  if (tag?.value === 'AsyncGeneratorFunction') return 'async generator';
  if (tag?.value === 'GeneratorFunction') return 'generator';
  return tag?.value === 'AsyncFunction' ? 'async' : 'plain';
}

/** Whether `new` works on `fn`. Only a proxy's trap runs, so `fn` itself is never called. */
export function isConstructor(fn: Callable): boolean {
  try {
    return Boolean(Reflect.construct(new Proxy(fn, { construct: () => ({}) }), []));
  } catch {
    return false;
  }
}

/**
 * Copies the name, length, own properties and prototype of `fn` to `wrapper`, and records it as a
 * wrapper of `fn`. Other properties that `wrapper` already has are kept.
 */
export function copyFunctionMetadata<Wrapper extends Callable>(
  wrapper: Wrapper,
  fn: Callable,
): Wrapper {
  for (const key of Reflect.ownKeys(fn)) {
    const isReplaced = key === 'name' || key === 'length';
    if (key === 'prototype' || key === 'arguments' || key === 'caller') continue;
    if (isReplaced || !Object.hasOwn(wrapper, key)) {
      Reflect.defineProperty(wrapper, key, Object.getOwnPropertyDescriptor(fn, key)!);
    }
  }
  if (
    functionKindOf(wrapper) === functionKindOf(fn) &&
    Object.getOwnPropertyDescriptor(wrapper, 'prototype')?.writable
  ) {
    // Sharing both prototypes makes `new`, `instanceof` and inherited statics work on the wrapper.
    const { prototype } = fn as { prototype?: unknown };
    if (prototype) Reflect.set(wrapper, 'prototype', prototype);
    Reflect.setPrototypeOf(wrapper, Object.getPrototypeOf(fn));
  }
  copyReflectMetadata(wrapper, fn);
  recordWrapper(wrapper, fn);
  return wrapper;
}

/**
 * The reflect-metadata library keys its data by function identity, so it must be copied separately.
 */
function copyReflectMetadata(wrapper: Callable, fn: Callable): void {
  const api = Reflect as unknown as Record<string, ((...values: unknown[]) => unknown) | undefined>;
  for (const key of (api['getOwnMetadataKeys']?.(fn) ?? []) as unknown[]) {
    api['defineMetadata']?.(key, api['getOwnMetadata']?.(key, fn), wrapper);
  }
}

/** A key that no array of arguments has, so that destructuring it always evaluates the default. */
const ABSENT = /* @__PURE__ */ Symbol('absent');
type ArgumentsWithResult<Result> = unknown[] & { [ABSENT]?: Result };

/**
 * For each kind of function, creates one of that kind which calls `target`.
 *
 * A generator's body does not run until the first `next()`, but `target` must be called at once. So
 * the call is written as a default value in the parameter list, which runs immediately.
 */
export const KIND_WRAPPERS = {
  async: (target: AnyFunction): AnyFunction =>
    async function (...values) {
      // Without `await`, async stack traces would lose the functions that await this one.
      return await forward.whereamiApply(target, this, values);
    },
  generator: (target: AnyFunction): AnyFunction =>
    function* (
      this: unknown,
      ...{ [ABSENT]: inner = forward.whereamiApply(target, this, arguments) }: ArgumentsWithResult<
        Iterable<unknown>
      >
    ) {
      return yield* inner!;
    },
  'async generator': (target: AnyFunction): AnyFunction =>
    async function* (
      this: unknown,
      ...{ [ABSENT]: inner = forward.whereamiApply(target, this, arguments) }: ArgumentsWithResult<
        AsyncIterable<unknown>
      >
    ) {
      return yield* inner!;
    },
};
