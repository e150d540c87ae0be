// A forwarder looks like one function (its name, length, kind and properties) and passes each call
// to another, which can be swapped later. That lets a patch be undone even though other code has
// kept a reference to the patched function.
import { types } from 'node:util';
import { isNativeText, runningText } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import { recordWrapper } from '../reflect/wrappers.js';
import {
  copyFunctionMetadata,
  functionKindOf,
  isConstructor,
  KIND_WRAPPERS,
} from '../reflect/wraps.js';
import { type AnyFunction, type Callable, isClassText } from '../shared/callable.js';
import { forward } from '../shared/forward.js';

/** Holds the function that a forwarder calls. Assigning `current` redirects all later calls. */
export interface Delegate {
  current: AnyFunction;
}

/**
 * Returns a function that looks like `template` and calls `delegate.current`.
 *
 *     const delegate = { current: Math.min };
 *     const pick = createForwarder(Math.min, delegate);
 *     delegate.current = Math.max;
 *     pick(1, 2); // 2, while pick.name is still 'min'
 */
export function createForwarder(template: Callable, delegate: Delegate): AnyFunction {
  if (isMeantForNew(template)) return createClassForwarder(template, delegate);
  // V8 can inline a call to a constant, so the usual case of an unchanged delegate calls `first`.
  const first = delegate.current;
  function constructible(this: unknown, ...values: unknown[]): unknown {
    if (!new.target && delegate.current === first)
      return forward.whereamiApply(first, this, values);
    if (!new.target) return forward.whereamiApply(delegate.current, this, values);
    const subclass = new.target === constructible ? undefined : new.target;
    return forward.whereamiApply(constructThrough, undefined, [
      delegate.current,
      values,
      subclass,
      template,
    ]);
  }
  // Method syntax gives a function that has a `this` but cannot be called with `new`.
  const { method } = {
    method(this: unknown, ...values: unknown[]): unknown {
      if (delegate.current === first) return forward.whereamiApply(first, this, values);
      return forward.whereamiApply(delegate.current, this, values);
    },
  };
  const kind = functionKindOf(template);
  const plain = isConstructor(template) ? constructible : method;
  const forwarder = copyFunctionMetadata(
    kind === 'plain' ? plain : KIND_WRAPPERS[kind](method),
    template,
  );
  // Redefining `name` puts a function into V8's slow dictionary mode, in which `original.apply` is
  // not inlined. Using the function as a prototype makes V8 optimise its properties again.
  Object.create(forwarder);
  // 'relay' is the name under which stored pickles know a forwarder.
  return recordFactoryCall(forwarder, 'relay', () => [template, delegate.current]);
}

/**
 * Whether a function is used as a class. Every `function` can be constructed, so one counts only if
 * it has class syntax, is built in, or has methods on its prototype.
 */
function isMeantForNew(fn: Callable): boolean {
  const prototype = ownPrototype(fn);
  if (!prototype || functionKindOf(fn) !== 'plain') return false;
  const text = runningText(fn);
  return isClassText(text) || isNativeText(text) || Reflect.ownKeys(prototype).length > 1;
}

/** A class's forwarder is a proxy, so that its statics are the class's own and not copies. */
function createClassForwarder(template: Callable, delegate: Delegate): AnyFunction {
  const proxy: Callable = new Proxy(template, {
    apply: (_template, receiver, values) =>
      forward.whereamiApply(delegate.current, receiver, values),
    construct: (_template, values, target) =>
      forward.whereamiApply(constructThrough, undefined, [
        delegate.current,
        values,
        target === proxy ? undefined : target,
        template,
      ]),
    get(_template, key, receiver) {
      const value: unknown = Reflect.get(template, key, receiver === proxy ? template : receiver);
      // A proxy has none of its target's private statics, so a static method that uses one must be
      // bound to the class itself.
      const needsClass =
        receiver === proxy &&
        typeof value === 'function' &&
        !types.isProxy(value) &&
        /\bthis\.#/.test(runningText(value as Callable)) &&
        !ownPrototype(value);
      return needsClass && Object.getOwnPropertyDescriptor(template, key)?.configurable !== false
        ? value.bind(template)
        : value;
    },
    set: (_template, key, value, receiver) =>
      Reflect.set(template, key, value, receiver === proxy ? template : receiver),
  });
  recordWrapper(proxy, template);
  return proxy as AnyFunction;
}

/**
 * Performs `new` on a forwarder whose delegate is `current`. `subclass` is `new.target`, or
 * `undefined` when the forwarder itself is being constructed.
 */
function constructThrough(
  current: AnyFunction,
  values: unknown[],
  subclass: Callable | undefined,
  template: Callable,
): object {
  if (isConstructor(current)) {
    const prototype = ownPrototype(current);
    const expected = ownPrototype(template);
    const extendsTemplate =
      prototype === expected || Object.prototype.isPrototypeOf.call(expected, prototype!);
    // The result must be an instance of the patched class even if the replacement is unrelated.
    const newTarget = subclass ?? (extendsTemplate ? current : template);
    return forward.whereamiConstruct(current, values, newTarget) as object;
  }
  // An arrow function cannot take a `new.target`, so the subclass's prototype is set afterwards.
  const instance = forward.whereamiApply(current, undefined, values) as object;
  return subclass ? (Object.setPrototypeOf(instance, subclass.prototype) as object) : instance;
}
