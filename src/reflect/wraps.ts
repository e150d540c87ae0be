import type { AnyFunction, Callable } from '../shared/callable.js';
import { WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { recordFactoryCall } from './wrapper-factories.js';
import { checkFunction, innerFunctionOf, recordWrapper } from './wrappers.js';

/** @internal */
export type FunctionKind = 'plain' | 'async' | 'generator' | 'async generator';

/**
 * Makes `wrapper` read as `fn`: its name, length, kind, own properties, signature and source.
 * A kind can't be changed, so where a plain function wraps an async function or a generator,
 * the result is a new function of that kind which calls `wrapper`. Otherwise it is `wrapper`.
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
  const kind = kindOf(fn);
  if (kind === 'plain' || kindOf(wrapper) !== 'plain') return wrapper;
  return wrapAsKind(kind, wrapper as AnyFunction) as Wrapper;
}

/** @internal */
export function wrapAsKind(kind: keyof typeof KIND_WRAPPERS, wrapper: AnyFunction): Callable {
  return recordFactoryCall(
    copyFunctionMetadata(KIND_WRAPPERS[kind](wrapper), wrapper),
    'shell',
    () => [kind, wrapper],
  );
}

/** @internal */
export function kindOf(fn: Callable): FunctionKind {
  const tag = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(fn) ?? {}, Symbol.toStringTag);
  if (tag?.value === 'AsyncGeneratorFunction') return 'async generator';
  return tag?.value === 'GeneratorFunction'
    ? 'generator'
    : tag?.value === 'AsyncFunction'
      ? 'async'
      : 'plain';
}

/** Asks without calling `fn`: only the stand-in's trap runs. */
export function isConstructor(fn: Callable): boolean {
  try {
    return Boolean(Reflect.construct(new Proxy(fn, { construct: () => ({}) }), []));
  } catch {
    return false;
  }
}

/** Gives `wrapper` the look of `fn`. Properties that it has of its own stay. */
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
    kindOf(wrapper) === kindOf(fn) &&
    Object.getOwnPropertyDescriptor(wrapper, 'prototype')?.writable
  ) {
    // So that `new`, `instanceof` and inherited statics work through the wrapper.
    const { prototype } = fn as { prototype?: unknown };
    if (prototype) Reflect.set(wrapper, 'prototype', prototype);
    Reflect.setPrototypeOf(wrapper, Object.getPrototypeOf(fn));
  }
  copyReflectMetadata(wrapper, fn);
  recordWrapper(wrapper, fn);
  return wrapper;
}

/** Decorators that use reflect-metadata keep theirs beside the function, keyed by its identity. */
function copyReflectMetadata(wrapper: Callable, fn: Callable): void {
  const api = Reflect as unknown as Record<string, ((...values: unknown[]) => unknown) | undefined>;
  for (const key of (api['getOwnMetadataKeys']?.(fn) ?? []) as unknown[]) {
    api['defineMetadata']?.(key, api['getOwnMetadata']?.(key, fn), wrapper);
  }
}

/** Never a key of a list of arguments, so that its default always applies. */
const ABSENT = /* @__PURE__ */ Symbol('absent');
type Eager<Result> = unknown[] & { [ABSENT]?: Result };

/**
 * A function of each kind that calls `target`. A generator's body waits for the first `next()`,
 * so the call stands in its parameter list, which runs at once.
 */
export const KIND_WRAPPERS = {
  async: (target: AnyFunction): AnyFunction =>
    async function (...values) {
      // Without `await`, the engine would lose the way to the functions that await this one.
      return await forward.whereamiApply(target, this, values);
    },
  generator: (target: AnyFunction): AnyFunction =>
    function* (
      this: unknown,
      ...{ [ABSENT]: inner = forward.whereamiApply(target, this, arguments) }: Eager<
        Iterable<unknown>
      >
    ) {
      return yield* inner!;
    },
  'async generator': (target: AnyFunction): AnyFunction =>
    async function* (
      this: unknown,
      ...{ [ABSENT]: inner = forward.whereamiApply(target, this, arguments) }: Eager<
        AsyncIterable<unknown>
      >
    ) {
      return yield* inner!;
    },
};
