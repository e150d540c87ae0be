import { descendantsOf, ownPrototype } from '../reflect/classes.js';
import { runningName } from '../reflect/description.js';
import type { AnyFunction, Callable, Class } from '../shared/callable.js';
import { describeValue, invalidArgument, WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { checkOptions, type OptionRules } from '../shared/options.js';
import { createForwarder, type Route } from './forwarder.js';
import {
  checkChangeable,
  checkTarget,
  lookUp,
  type Property,
  propertyCell,
  refusal,
} from './properties.js';
import { applyAll, type Change } from './undo-stack.js';
import { type Undo, undoHandle } from './undo.js';

export interface PatchOptions {
  /** Also patch the subclasses that override it: all that exist now, or these. */
  subclasses?: boolean | readonly Class[] | undefined;
  /** Of an accessor, patch the setter and not the getter. */
  setter?: boolean | undefined;
}

/** For a method, a function that also takes `this`; for a property of any other type, its getter. */
type Original<Target, Value> = [NonNullable<Value>] extends [Callable]
  ? NonNullable<Value>
  : (this: Target) => Value;

type Replacement<Target, Fn> = Fn extends (...values: infer Values) => infer Result
  ? (this: Target, ...values: Values) => Result
  : Fn;

type Setter<Target, Value> = (this: Target, value: Value) => void;
type Factory = (original: never) => unknown;

const RULES: OptionRules = {
  subclasses: [
    (value) => typeof value === 'boolean' || (Array.isArray(value) && value.every(ownPrototype)),
    'true, or an array of classes',
  ],
  setter: [(value) => typeof value === 'boolean', 'true or false'],
};

/** Replaces a method, an accessor or a constructor with what `make` returns for the original. */
export function patch<Target extends object, Key extends keyof Target>(
  target: Target,
  key: Key,
  make: (
    original: Original<Target, Target[Key]>,
  ) => Replacement<Target, Original<Target, Target[Key]>>,
  options?: PatchOptions & { setter?: false },
): Undo;
export function patch<Target extends object, Key extends keyof Target>(
  target: Target,
  key: Key,
  make: (original: Setter<Target, Target[Key]>) => Setter<Target, Target[Key]>,
  options: PatchOptions & { setter: true },
): Undo;
export function patch(
  target: object,
  key: PropertyKey,
  make: Factory,
  options: PatchOptions = {},
): Undo {
  checkTarget('patch', target, key);
  if (typeof make !== 'function')
    throw invalidArgument('patch', make, 'a function from the original to its replacement');
  const { subclasses = false, setter = false } = checkOptions('patch', options, RULES);
  const holders = [target, ...overriders(target, key, subclasses)];
  // Everything that can be refused is, before the first `make` runs.
  const parts = holders.map((holder) => partToPatch(holder, key, setter));
  return undoHandle(
    applyAll(holders.map((holder, index) => plan(holder, key, parts[index]!, make))),
  );
}

/** `export` is a getter that only hands out a function, which is the thing to patch. */
type Part = 'value' | 'get' | 'set' | 'export';

function partToPatch(holder: object, key: PropertyKey, setter: boolean): Part {
  const found = lookUp(holder, key);
  if (!found) {
    const isOnInstances = lookUp(ownPrototype(holder) ?? null, key) !== undefined;
    throw refusal(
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
  const part = setter ? 'set' : found.get ? 'get' : found.set ? 'set' : 'value';
  if (typeof found[part] === 'function') return part;
  throw refusal(
    key,
    setter ? 'it has no setter' : `it holds ${describeValue(found.value)}, not a function`,
    'Assign to it instead',
  );
}

function plan(holder: object, key: PropertyKey, part: Part, make: Factory): Change<Property> {
  const slot = part === 'export' ? 'value' : part;
  const found = lookUp(holder, key)!;
  const model = (part === 'export' ? Reflect.get(holder, key) : found[slot]) as AnyFunction;
  const below: Route = { next: model };
  const original = createForwarder(model, below);
  const replacement = make(original as never);
  if (typeof replacement !== 'function') {
    const cause = `The patch of ${describeValue(key)} made ${describeValue(replacement)}`;
    throw new WhereamiError(
      'INVALID_ARGUMENT',
      cause,
      'Return the replacement: original => function (...args) { … }',
    );
  }
  const top: Route = { next: replacement as AnyFunction };
  const own = Object.getOwnPropertyDescriptor(holder, key);
  const shape =
    part === 'export' ? { writable: true } : own ? own : inheritedShape(holder, key, found);
  return {
    cell: propertyCell(holder, key),
    // An instance's keys stay as they were.
    after: {
      enumerable: own?.enumerable ?? false,
      configurable: true,
      ...shape,
      [slot]: createForwarder(model, top),
    },
    onBase: (before) =>
      (below.next =
        typeof before?.[slot] === 'function' ? before[slot] : lookedUp(holder, key, slot, before)),
    // Whoever still holds the patched function gets the original's behaviour.
    onUndo: () => (top.next = original),
  };
}

function inheritedShape(
  holder: object,
  key: PropertyKey,
  found: PropertyDescriptor,
): PropertyDescriptor {
  if ('value' in found) return { writable: true };
  return {
    get: found.get && (lookedUp(holder, key, 'get') as () => unknown),
    set: found.set && lookedUp(holder, key, 'set'),
  };
}

/** Calls what an exporting getter gives, or what the holder inherits, at the time of each call. */
function lookedUp(
  holder: object,
  key: PropertyKey,
  slot: 'value' | 'get' | 'set',
  before?: Property,
): AnyFunction {
  return function (this: unknown, ...values: unknown[]): unknown {
    const found = before ?? lookUp(Object.getPrototypeOf(holder), key);
    const fn: unknown = slot === 'value' && found?.get ? found.get.call(holder) : found?.[slot];
    if (typeof fn !== 'function') throw new TypeError(`${String(key)} is not a function`);
    const target: unknown = new.target;
    return target
      ? forward.whereamiConstruct(fn, values, target as Callable)
      : forward.whereamiApply(fn, this, values);
  };
}

function overriders(
  target: object,
  key: PropertyKey,
  subclasses: boolean | readonly Class[],
): object[] {
  if (subclasses === false) return [];
  const isStatic = typeof target === 'function';
  const classes =
    subclasses === true ? descendantsOf(isStatic ? ownPrototype(target) : target) : subclasses;
  const holders = classes.map((each) => {
    const holder = isStatic ? each : ownPrototype(each)!;
    if (
      subclasses === true ||
      holder === target ||
      Object.prototype.isPrototypeOf.call(target, holder)
    )
      return holder;
    throw refusal(
      key,
      `${runningName(each)} is no subclass of the target`,
      'List only its subclasses',
    );
  });
  return [...new Set(holders)].filter((holder) => holder !== target && Object.hasOwn(holder, key));
}
