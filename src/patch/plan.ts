// Works out the property descriptor that installs one patch, without changing anything yet.
import { ownPrototype } from '../reflect/classes.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { describeValue, WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { findDescriptor } from '../shared/properties.js';
import { createForwarder, type Delegate } from './forwarder.js';
import {
  cannotPatch,
  checkChangeable,
  type OptionalDescriptor,
  propertyTarget,
} from './properties.js';
import type { Change } from './undo-stack.js';

export type ReplacementFactory = (original: never) => unknown;

/**
 * Which function of a property is replaced. `export` is the function that a module's getter
 * returns: compilers export through getters, and the user means the function, not the getter.
 */
type PatchedPart = 'value' | 'get' | 'set' | 'export';

/** Decides what to replace in `holder[key]`, and throws if it cannot be patched. */
export function partToPatch(holder: object, key: PropertyKey, setter: boolean): PatchedPart {
  const found = findDescriptor(holder, key);
  if (!found) {
    const prototype = ownPrototype(holder);
    const isOnInstances = prototype !== undefined && findDescriptor(prototype, key) !== undefined;
    throw cannotPatch(
      key,
      'there is no such key',
      isOnInstances
        ? "Pass the class's prototype"
        : 'Check its spelling; a field is on each instance, and addMethod adds a new method',
    );
  }
  checkChangeable(holder, key);
  const isModule =
    holder === globalThis ||
    Object.hasOwn(holder, '__esModule') ||
    Object.getOwnPropertyDescriptor(holder, Symbol.toStringTag)?.value === 'Module';
  if (found.get && !setter && isModule && typeof Reflect.get(holder, key) === 'function')
    return 'export';
  const part = setter ? 'set' : defaultPartOf(found);
  if (typeof found[part] === 'function') return part;
  throw cannotPatch(
    key,
    setter ? 'it has no setter' : `it holds ${describeValue(found.value)}, not a function`,
    'Assign to it instead',
  );
}

function defaultPartOf(descriptor: PropertyDescriptor): 'get' | 'set' | 'value' {
  if (descriptor.get) return 'get';
  return descriptor.set ? 'set' : 'value';
}

/**
 * Calls `createReplacement`, and returns the change that installs its result. A call then goes:
 *
 *     holder[key] (a forwarder) → replacement → `original` (a forwarder) → previous function
 *
 * Undoing this patch points the first forwarder past the replacement. Undoing an earlier patch of
 * the same key points the second at whatever that patch had replaced.
 */
export function planPatch(
  holder: object,
  key: PropertyKey,
  part: PatchedPart,
  createReplacement: ReplacementFactory,
): Change<OptionalDescriptor> {
  const field = part === 'export' ? 'value' : part;
  const found = findDescriptor(holder, key)!;
  const template = (part === 'export' ? Reflect.get(holder, key) : found[field]) as AnyFunction;
  const toOriginal: Delegate = { current: template };
  const original = createForwarder(template, toOriginal);
  const replacement = createReplacement(original as never);
  if (typeof replacement !== 'function') {
    const cause = `The patch of ${describeValue(key)} made ${describeValue(replacement)}`;
    throw new WhereamiError(
      'INVALID_ARGUMENT',
      cause,
      'Return the replacement: original => function (...args) { … }',
    );
  }
  const toReplacement: Delegate = { current: replacement as AnyFunction };
  const own = Object.getOwnPropertyDescriptor(holder, key);
  const attributes =
    part === 'export' ? { writable: true } : (own ?? inheritedAttributes(holder, key, found));
  return {
    target: propertyTarget(holder, key),
    after: {
      // Shadowing an inherited method must not add to the instance's enumerable keys.
      enumerable: own?.enumerable ?? false,
      configurable: true,
      ...attributes,
      [field]: createForwarder(template, toReplacement),
    },
    onPreviousState(before) {
      const previous: AnyFunction | undefined = before?.[field];
      toOriginal.current =
        typeof previous === 'function' ? previous : lateBound(holder, key, field, before);
    },
    onUndo() {
      // Code that has kept the patched function gets the original's behaviour from now on.
      toReplacement.current = original;
    },
  };
}

/**
 * The descriptor fields for an own property that shadows an inherited one. An accessor needs both
 * halves, since an own getter alone would hide the inherited setter.
 */
function inheritedAttributes(
  holder: object,
  key: PropertyKey,
  found: PropertyDescriptor,
): PropertyDescriptor {
  if ('value' in found) return { writable: true };
  return {
    get: found.get && (lateBound(holder, key, 'get') as () => unknown),
    set: found.set && lateBound(holder, key, 'set'),
  };
}

/**
 * Returns a function that looks up its callee at each call: through the exporting getter in
 * `before` if there is one, or else on the holder's prototype chain. A later patch of a base class
 * is therefore seen.
 */
function lateBound(
  holder: object,
  key: PropertyKey,
  field: 'value' | 'get' | 'set',
  before?: OptionalDescriptor,
): AnyFunction {
  return function (this: unknown, ...values: unknown[]): unknown {
    const found = before ?? findDescriptor(Object.getPrototypeOf(holder), key);
    const fn: unknown = field === 'value' && found?.get ? found.get.call(holder) : found?.[field];
    if (typeof fn !== 'function') throw new TypeError(`${String(key)} is not a function`);
    const target: unknown = new.target;
    return target
      ? forward.whereamiConstruct(fn, values, target as Callable)
      : forward.whereamiApply(fn, this, values);
  };
}
