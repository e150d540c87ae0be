// A relay reads as one function, and hands each call to whichever function is its next just then.
import { types } from 'node:util';
import { isNativeText, runningText } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import { recordWrapper } from '../reflect/wrappers.js';
import { copyFunctionMetadata, isConstructor, KIND_WRAPPERS, kindOf } from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { forward } from '../shared/forward.js';

export interface Route {
  next: AnyFunction;
}

export function createForwarder(model: Callable, route: Route): AnyFunction {
  if (isClass(model)) return classRelay(model, route);
  // V8 inlines a call to a constant, so the usual case has a call of its own.
  const first = route.next;
  function constructible(this: unknown, ...values: unknown[]): unknown {
    if (!new.target && route.next === first) return forward.whereamiApply(first, this, values);
    if (!new.target) return forward.whereamiApply(route.next, this, values);
    const subclass = new.target === constructible ? undefined : new.target;
    return forward.whereamiApply(construct, undefined, [route.next, values, subclass, model]);
  }
  const { method } = {
    method(this: unknown, ...values: unknown[]): unknown {
      if (route.next === first) return forward.whereamiApply(first, this, values);
      return forward.whereamiApply(route.next, this, values);
    },
  };
  const kind = kindOf(model);
  const relayed = copyFunctionMetadata(
    kind !== 'plain' ? KIND_WRAPPERS[kind](method) : isConstructor(model) ? constructible : method,
    model,
  );
  // A new name makes a function a slow dictionary to V8, so that `original.apply` would not be
  // inlined. As a prototype its properties are tracked again.
  Object.create(relayed);
  return recordFactoryCall(relayed, 'relay', () => [model, route.next]);
}

/** Any `function` can be constructed, but one that is meant to be has methods, or is built in. */
function isClass(fn: Callable): boolean {
  const prototype = ownPrototype(fn);
  if (!prototype || kindOf(fn) !== 'plain') return false;
  const text = runningText(fn);
  return text.startsWith('class') || isNativeText(text) || Reflect.ownKeys(prototype).length > 1;
}

/** A proxy, so that statics are the class's own and not copies. */
function classRelay(model: Callable, route: Route): AnyFunction {
  const proxy: Callable = new Proxy(model, {
    apply: (_model, receiver, values) => forward.whereamiApply(route.next, receiver, values),
    construct: (_model, values, target) =>
      forward.whereamiApply(construct, undefined, [
        route.next,
        values,
        target === proxy ? undefined : target,
        model,
      ]),
    get(_model, key, receiver) {
      const value: unknown = Reflect.get(model, key, receiver === proxy ? model : receiver);
      // A private static is on the class itself, and not on a proxy of it.
      const needsClass =
        receiver === proxy &&
        typeof value === 'function' &&
        !types.isProxy(value) &&
        /\bthis\.#/.test(runningText(value as Callable)) &&
        !ownPrototype(value);
      return needsClass && Object.getOwnPropertyDescriptor(model, key)?.configurable !== false
        ? value.bind(model)
        : value;
    },
    set: (_model, key, value, receiver) =>
      Reflect.set(model, key, value, receiver === proxy ? model : receiver),
  });
  recordWrapper(proxy, model);
  return proxy as AnyFunction;
}

/** `subclass` is `new.target`, unless that is the relay itself. */
function construct(
  next: AnyFunction,
  values: unknown[],
  subclass: Callable | undefined,
  model: Callable,
): object {
  if (isConstructor(next)) {
    const [own, wanted] = [ownPrototype(next), ownPrototype(model)];
    const isHeir = own === wanted || Object.prototype.isPrototypeOf.call(wanted, own!);
    return forward.whereamiConstruct(next, values, subclass ?? (isHeir ? next : model)) as object;
  }
  // An arrow function has no `new.target` to pass on.
  const made = forward.whereamiApply(next, undefined, values) as object;
  return subclass ? (Object.setPrototypeOf(made, subclass.prototype) as object) : made;
}
