import { descendantsOf, ownPrototype } from '../reflect/classes.js';
import { runtimeName } from '../reflect/description.js';
import type { Callable, Class } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { checkOptions, type OptionRules } from '../shared/options.js';
import { partToPatch, planPatch, type ReplacementFactory } from './plan.js';
import { cannotPatch, checkTargetAndKey } from './properties.js';
import { applyChanges } from './undo-stack.js';
import { createUndo, type Undo } from './undo.js';

/** The options of `patch`. */
export interface PatchOptions {
  /**
   * Also patches the subclasses that override the method. `true` finds all that exist now, which
   * needs Node's inspector; an array names them, and works on any runtime.
   *
   * @default false
   */
  subclasses?: boolean | readonly Class[] | undefined;
  /**
   * Patches an accessor's setter instead of its getter.
   *
   * @default false
   */
  setter?: boolean | undefined;
}

/** The function that is patched: the method itself, or the getter of any other property. */
type OriginalFunction<Target, Value> = [NonNullable<Value>] extends [Callable]
  ? NonNullable<Value>
  : (this: Target) => Value;

/** A function with the signature of `Fn` whose `this` is the patched object. */
type Replacement<Target, Fn> = Fn extends (...values: infer Values) => infer Result
  ? (this: Target, ...values: Values) => Result
  : Fn;

type Setter<Target, Value> = (this: Target, value: Value) => void;

const PATCH_OPTION_RULES: OptionRules = {
  subclasses: [
    (value) => typeof value === 'boolean' || (Array.isArray(value) && value.every(ownPrototype)),
    'true, or an array of classes',
  ],
  setter: [(value) => typeof value === 'boolean', 'true or false'],
};

/**
 * Replaces a method, a getter or a constructor with the function that `createReplacement` returns.
 * The patched function keeps the original's name, length and properties. Several patches of one key
 * stack up, and can be undone in any order.
 *
 * @param target An instance, a prototype, a class (for a static), CommonJS exports or `globalThis`.
 * @param createReplacement Receives the original function, and returns the one to call instead.
 * @returns A handle that undoes the patch, by `restore()` or at the end of a `using` block.
 * @throws `CANNOT_PATCH` if the key is missing, `#private`, not configurable or holds no function,
 *   or if the target is frozen or an ES module namespace. Nothing has changed then.
 * @throws `INVALID_ARGUMENT` or `INVALID_OPTION` if an argument or option has the wrong type, or
 *   `createReplacement` returns no function.
 * @throws `UNSUPPORTED_RUNTIME` for `subclasses: true` without Node's inspector.
 * @example
 * const cart = { total: (price: number) => price };
 * const patched = patch(cart, 'total', (original) => (price) => original(price) * 2);
 * cart.total(3); // 6
 * patched.restore();
 * cart.total(3); // 3
 */
export function patch<Target extends object, Key extends keyof Target>(
  target: Target,
  key: Key,
  createReplacement: (
    original: OriginalFunction<Target, Target[Key]>,
  ) => Replacement<Target, OriginalFunction<Target, Target[Key]>>,
  options?: PatchOptions & { setter?: false },
): Undo;
/**
 * Replaces the setter of an accessor with the function that `createReplacement` returns. The getter
 * stays as it is.
 *
 * @param createReplacement Receives the original setter, and returns the one to call instead.
 * @returns A handle that undoes the patch, by `restore()` or at the end of a `using` block.
 * @throws `CANNOT_PATCH` if the key is missing, has no setter or is not configurable, or if the
 *   target is frozen. Nothing has changed then.
 * @throws `INVALID_ARGUMENT` or `INVALID_OPTION` if an argument or option has the wrong type, or
 *   `createReplacement` returns no function.
 * @throws `UNSUPPORTED_RUNTIME` for `subclasses: true` without Node's inspector.
 * @example
 * const url = new URL('https://example.com');
 * const patched = patch(url, 'hash', (set) => (hash) => set.call(url, hash.toLowerCase()), {
 *   setter: true,
 * });
 * url.hash = 'TOP';
 * url.hash; // '#top'
 * patched.restore();
 */
export function patch<Target extends object, Key extends keyof Target>(
  target: Target,
  key: Key,
  createReplacement: (original: Setter<Target, Target[Key]>) => Setter<Target, Target[Key]>,
  options: PatchOptions & { setter: true },
): Undo;
export function patch(
  target: object,
  key: PropertyKey,
  createReplacement: ReplacementFactory,
  options: PatchOptions = {},
): Undo {
  checkTargetAndKey('patch', target, key);
  if (typeof createReplacement !== 'function')
    throw invalidArgument(
      'patch',
      createReplacement,
      'a function from the original to its replacement',
    );
  const { subclasses = false, setter = false } = checkOptions('patch', options, PATCH_OPTION_RULES);
  const holders = [target, ...overridingSubclasses(target, key, subclasses)];
  // Every holder is checked first, so that a refused patch never runs the user's callback.
  const parts = holders.map((holder) => partToPatch(holder, key, setter));
  return createUndo(
    applyChanges(
      holders.map((holder, index) => planPatch(holder, key, parts[index]!, createReplacement)),
    ),
  );
}

/** The subclasses (for a static) or their prototypes (for a method) that have their own `key`. */
function overridingSubclasses(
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
    throw cannotPatch(
      key,
      `${runtimeName(each)} is no subclass of the target`,
      'List only its subclasses',
    );
  });
  return [...new Set(holders)].filter((holder) => holder !== target && Object.hasOwn(holder, key));
}
