import { isNativeText, runningText } from '../live/functions.js';
import { ancestors, prototypeOfClass } from '../reflect/classes.js';
import { runningName } from '../reflect/description.js';
import { copyFunctionMetadata } from '../reflect/wraps.js';
import { memoize } from '../shared/cache.js';
import type { AnyFunction, Callable, Class } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { lookUp, refusal } from './properties.js';

/** A view of an object on which every method is `base`'s, and all state is the object's own. */
export function upcast<Instance extends object>(object: object, base: Class<Instance>): Instance {
  const prototype = prototypeOfClass('upcast', base);
  if (!Object.prototype.isPrototypeOf.call(prototype, object))
    throw invalidArgument('upcast', object, `an instance of ${runningName(base)}`);
  const needsItself = ancestors(base).some(mayHavePrivateState);
  if (needsItself && !Object.isExtensible(object)) {
    throw refusal(
      runningName(base),
      'the object is frozen or sealed, and its class may have private state',
      'Call the method as Base.prototype.method.call(object)',
    );
  }
  const call = (method: AnyFunction, values: unknown[]): unknown => {
    const result = needsItself
      ? callAs(object, prototype, method, values)
      : Reflect.apply(method, view, values);
    return result === object ? view : result;
  };
  const bound = memoize((method: AnyFunction) =>
    copyFunctionMetadata((...values: unknown[]) => call(method, values), method),
  );
  /** An own property is state, unless it is a function that hides one of the base's methods. */
  const memberOf = (key: string | symbol): PropertyDescriptor | undefined => {
    const own = Object.getOwnPropertyDescriptor(object, key);
    const inherited = lookUp(prototype, key);
    return !own || (typeof own.value === 'function' && own.configurable) ? (inherited ?? own) : own;
  };
  const view: Instance = new Proxy(object as Instance, {
    get(_object, key) {
      const { get, value } = memberOf(key) ?? {};
      if (get) return call(get, []);
      const isMethod =
        typeof value === 'function' &&
        key !== 'constructor' &&
        value === lookUp(prototype, key)?.value;
      return isMethod ? bound(value) : value;
    },
    set(_object, key, value) {
      const member = memberOf(key);
      if (member?.set) call(member.set as AnyFunction, [value]);
      return (
        member?.set !== undefined ||
        (!member?.get && Reflect.set(Object.hasOwn(object, key) ? object : {}, key, value, object))
      );
    },
    has: (_object, key) => memberOf(key) !== undefined,
    getPrototypeOf: () => (Object.isExtensible(object) ? prototype : Object.getPrototypeOf(object)),
  });
  return view;
}

/** `#name`, a built-in's slots, or `this` as the key of a WeakMap, which is what compilers make of `#name`. */
function mayHavePrivateState(base: Callable): boolean {
  const text = runningText(base);
  return isNativeText(text) || !text.startsWith('class') || /#|\(this\s*[,)]/.test(text);
}

/** Private state answers only to the object itself, so for the call the object is of the base class. */
function callAs(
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
