import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import {
  copyFunctionMetadata,
  type FunctionKind,
  functionKindOf,
  isConstructor,
  KIND_WRAPPERS,
} from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import type { RawStack } from '../stack/capture.js';
import type { TracedField, TracePlatform, TraceTarget } from './platform.js';
import { argumentsOfRun, isPlainPromise, watchGenerator, whenSettled } from './results.js';
import { closeSpan, isTracing, openSpan } from './span.js';

/** A function with the kind, name and properties of the target, which shows its calls. */
export function wrapTraced(platform: TracePlatform, target: TraceTarget): Callable {
  const fn = target.fn as AnyFunction;
  const kind = functionKindOf(fn);

  function constructible(this: unknown, ...values: unknown[]): unknown {
    const isPlainNew = new.target === wrapper && wrapper.prototype === fn.prototype;
    const newTarget = (isPlainNew ? fn : new.target) as Callable | undefined;
    if (isTracing(platform)) {
      const stack = platform.captureStack(wrapper, 1);
      return forward.whereamiApply(callTraced, traced, [stack, this, values, newTarget]);
    }
    return newTarget
      ? forward.whereamiConstruct(fn, values, newTarget)
      : forward.whereamiApply(fn, this, values);
  }

  // A method has no prototype and refuses `new`, like the functions that it is used for.
  const { method } = {
    method(this: unknown, ...values: unknown[]): unknown {
      if (!isTracing(platform)) return forward.whereamiApply(fn, this, values);
      const stack = platform.captureStack(wrapper, 1);
      return forward.whereamiApply(callTraced, traced, [stack, this, values, undefined]);
    },
  };

  const plain = kind === 'plain' && isConstructor(fn) ? constructible : method;
  const wrapper: AnyFunction = kind === 'plain' ? plain : KIND_WRAPPERS[kind](method);
  const traced: TracedFunction = { platform, target, kind, wrapper };
  return recordFactoryCall(copyFunctionMetadata(wrapper, fn), 'traced', () => [
    fn,
    target.options,
    target.key,
    target.isSetter,
  ]);
}

interface TracedFunction {
  readonly platform: TracePlatform;
  readonly target: TraceTarget;
  readonly kind: FunctionKind;
  readonly wrapper: AnyFunction;
}

function callTraced(
  this: TracedFunction,
  stack: RawStack,
  receiver: unknown,
  values: unknown[],
  newTarget: Callable | undefined,
): unknown {
  const { platform, target, kind, wrapper } = this;
  const fn = target.fn as AnyFunction;
  const span = openSpan(platform, target, receiver, values, (name) =>
    platform.findCaller(stack, wrapper, name),
  );
  if (!span) {
    return newTarget
      ? forward.whereamiConstruct(fn, values, newTarget)
      : forward.whereamiApply(fn, receiver, values);
  }
  let result: unknown;
  try {
    const storage = platform.scopeStorage();
    const call = newTarget
      ? [Reflect.construct, fn, values, newTarget]
      : [Reflect.apply, fn, receiver, values];
    result = forward.whereamiApply(storage.run, storage, argumentsOfRun(span, call));
  } catch (error) {
    closeSpan(span, 'throw', error, false);
    throw error;
  }
  if (kind.endsWith('generator')) {
    return watchGenerator(span, result as Generator, kind === 'async generator');
  }
  if (!newTarget && isPlainPromise(platform, result)) {
    return whenSettled(span, result, (value) => closeSpan(span, 'return', value, true));
  }
  closeSpan(span, 'return', result, false);
  return result;
}

/** The function that wraps each instance's value of a decorated field. */
export function createFieldWrapper(
  platform: TracePlatform,
  field: TracedField,
): (value: unknown) => unknown {
  // Every instance has its own function, but all have one text, whose names are read once.
  let first: TraceTarget | undefined;
  const textOf = ({ fn }: TraceTarget): string => Function.prototype.toString.call(fn);
  const wrap = (value: unknown): unknown => {
    if (value === undefined) return value;
    if (typeof value !== 'function') throw notCallable(field.key);
    const target: TraceTarget = { ...field, fn: value as Callable };
    if (first?.names && textOf(first) === textOf(target)) target.names = first.names;
    else first = target;
    return wrapTraced(platform, target);
  };
  return recordFactoryCall(wrap, 'tracedField', () => [field.key, field.options]);
}

export function notCallable(key: PropertyKey): WhereamiError {
  return new WhereamiError(
    'INVALID_ARGUMENT',
    `@traced stands on ${String(key)}, which is not a function`,
    'Put it on a method, an accessor, a function field or a class',
  );
}
