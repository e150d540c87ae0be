// Calls `util.inspect.custom` hooks, as `util.inspect` would, so that what they return can be checked.
import { inspect, type InspectOptions, types } from 'node:util';
import { isObject } from '../shared/properties.js';
import { showsAsyncContext, withoutAsyncContext } from './async-keys.js';
import { printedKeys } from './contents.js';
import { dataOf, ownerOf } from './getters.js';
import { isHiddenKey, type Patterns } from './redact.js';

const BUILT_IN_CLASS =
  /^(?:Buffer|URL|URLSearchParams|Headers|Request|Response|FormData|Blob|File|Abort\w+)$/;

/**
 * What an object's hook gives: its text, or another object to print in its place. It is
 * `undefined` if there is no hook, or if the hook throws, returns the object itself, or can't be
 * kept from printing the async context.
 */
export function callHook(
  value: object,
  depth: number,
  options: InspectOptions,
): string | object | undefined {
  const hook = dataOf(value, inspect.custom);
  if (typeof hook !== 'function' || hook === inspect || isPrototype(value)) return undefined;
  const call = (receiver: object): string | object | undefined => {
    const given = { ...inspect.defaultOptions, ...options, stylize: (text: string) => text };
    const result: unknown = Reflect.apply(hook, receiver, [depth, given, inspect]);
    if (result === receiver) return undefined;
    return isObject(result) || typeof result === 'string' ? result : inspect(result, options);
  };
  const showsContext = (result: unknown): boolean =>
    typeof result === 'string' && showsAsyncContext(result);
  try {
    const result = call(value);
    if (!showsContext(result)) return result;
    // A timer's hook prints all of the timer's keys.
    const retried = call(withoutAsyncContext(value));
    return showsContext(retried) ? undefined : retried;
  } catch {
    return undefined;
  }
}

/** Whether an object's hook is that of one of the runtime's classes. */
export function hasBuiltInHook(value: object): boolean {
  const constructor = dataOf(ownerOf(value, inspect.custom) ?? {}, 'constructor');
  const name = isObject(constructor) ? dataOf(constructor, 'name') : undefined;
  return (
    typeof name === 'string' &&
    BUILT_IN_CLASS.test(name) &&
    Reflect.get(globalThis, name) === constructor
  );
}

/** Whether a hook can read a hidden name that is not printed: a getter, or a key that is not enumerable. */
export function hasHiddenField(value: object, patterns: Patterns): boolean {
  for (let link = value; link && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
    const isField = (key: string | symbol): boolean =>
      link === value || Object.getOwnPropertyDescriptor(link, key)!.get !== undefined;
    if (printedKeys(link).some((key) => isHiddenKey(key, patterns) && isField(key))) return true;
  }
  return false;
}

function isPrototype(value: object): boolean {
  const constructor = dataOf(value, 'constructor');
  return isObject(constructor) && dataOf(constructor, 'prototype') === value;
}
