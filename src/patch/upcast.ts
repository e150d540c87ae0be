import { isNativeText, runningText } from '../live/functions.js';
import { ancestors, prototypeOfClass } from '../reflect/classes.js';
import { runtimeName } from '../reflect/description.js';
import { copyFunctionMetadata } from '../reflect/wraps.js';
import { memoize } from '../shared/cache.js';
import { type AnyFunction, type Callable, type Class, isClassText } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { findDescriptor } from '../shared/properties.js';
import { cannotPatch } from './properties.js';

/**
 * Returns a view of `object` that behaves as an instance of `base`: every method and accessor is
 * the base's, also when one method calls another. The state is the object's own, so a write through
 * the view changes the object.
 *
 * If `base` may have private state, the object's prototype is swapped for the length of each call.
 *
 * @throws `INVALID_ARGUMENT` if `base` is not a class, or `object` is not an instance of it.
 * @throws `CANNOT_PATCH` if the object is frozen or sealed and `base` may have private state.
 * @example
 * class Animal {
 *   sound() {
 *     return 'nothing';
 *   }
 *   speak() {
 *     return `says ${this.sound()}`;
 *   }
 * }
 * class Dog extends Animal {
 *   override sound() {
 *     return 'woof';
 *   }
 * }
 * upcast(new Dog(), Animal).speak(); // 'says nothing'
 */
export function upcast<Instance extends object>(object: object, base: Class<Instance>): Instance {
  const prototype = prototypeOfClass('upcast', base);
  if (!Object.prototype.isPrototypeOf.call(prototype, object))
    throw invalidArgument('upcast', object, `an instance of ${runtimeName(base)}`);
  const needsRealThis = ancestors(base).some(mayHavePrivateState);
  if (needsRealThis && !Object.isExtensible(object)) {
    throw cannotPatch(
      runtimeName(base),
      'the object is frozen or sealed, and its class may have private state',
      'Call the method as Base.prototype.method.call(object)',
    );
  }
  const call = (method: AnyFunction, values: unknown[]): unknown => {
    const result = needsRealThis
      ? callWithPrototype(object, prototype, method, values)
      : Reflect.apply(method, view, values);
    return result === object ? view : result;
  };
  const bound = memoize((method: AnyFunction) =>
    copyFunctionMetadata((...values: unknown[]) => call(method, values), method),
  );
  /** An own property is state, unless it is a function that hides one of the base's methods. */
  const memberOf = (key: string | symbol): PropertyDescriptor | undefined => {
    const own = Object.getOwnPropertyDescriptor(object, key);
    const inherited = findDescriptor(prototype, key);
    if (!own) return inherited;
    const mayHideMethod = typeof own.value === 'function' && own.configurable;
    return mayHideMethod ? (inherited ?? own) : own;
  };
  const view: Instance = new Proxy(object as Instance, {
    get(_object, key) {
      const { get, value } = memberOf(key) ?? {};
      if (get) return call(get, []);
      const isMethod =
        typeof value === 'function' &&
        key !== 'constructor' &&
        value === findDescriptor(prototype, key)?.value;
      return isMethod ? bound(value) : value;
    },
    set(_object, key, value) {
      const member = memberOf(key);
      if (member?.set) {
        call(member.set as AnyFunction, [value]);
        return true;
      }
      if (member?.get) return false;
      // Starting from an empty object adds a new property without running a subclass's setter.
      return Reflect.set(Object.hasOwn(object, key) ? object : {}, key, value, object);
    },
    has: (_object, key) => memberOf(key) !== undefined,
    getPrototypeOf: () => (Object.isExtensible(object) ? prototype : Object.getPrototypeOf(object)),
  });
  return view;
}

/**
 * Whether a class may keep state that a proxy cannot reach: `#private` fields, a built-in's
 * internal slots, or a WeakMap keyed by `this`, which is what compilers turn `#private` into. An
 * ES5 class always may, since its text does not include its methods.
 */
function mayHavePrivateState(base: Callable): boolean {
  const text = runningText(base);
  return isNativeText(text) || !isClassText(text) || /#|\(this\s*[,)]/.test(text);
}

/**
 * Calls a method on the real object, which alone can reach its private state. The object has the
 * base's prototype during the call, so that the method's own calls miss the overrides too.
 */
function callWithPrototype(
  object: object,
  prototype: object,
  method: AnyFunction,
  values: unknown[],
): unknown {
  const real = Object.getPrototypeOf(object) as object;
  Object.setPrototypeOf(object, prototype);
  try {
    return Reflect.apply(method, object, values);
  } finally {
    Reflect.setPrototypeOf(object, real);
  }
}
