import { findCallers, knownCaller } from '../callsite/callers.js';
import { type Site, unknownSite } from '../callsite/site.js';
import { nestStorage } from '../print/nesting.js';
import { currentSettings } from '../print/settings.js';
import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import {
  copyFunctionMetadata,
  type FunctionKind,
  isConstructor,
  KIND_WRAPPERS,
  kindOf,
} from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { isUnknown } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { runtime } from '../shared/runtime.js';
import { type Boundary, captureStack, type RawStack } from '../stack/capture.js';
import { lastPart } from '../syntax/static-value.js';
import { isPlainPromise, watchGenerator, whenSettled } from './results.js';
import { closeSpan, isQuiet, openSpan } from './span.js';
import type { Subject } from './subject.js';

const NOWHERE = unknownSite('the stack does not show the caller');

/** A function of the same kind and look that shows its calls. */
export function wrapTraced(subject: Subject): Callable {
  const fn = subject.fn as AnyFunction;
  const kind = kindOf(fn);

  function constructible(this: unknown, ...values: unknown[]): unknown {
    const isPlainNew = new.target === wrapper && wrapper.prototype === fn.prototype;
    const target = (isPlainNew ? fn : new.target) as Callable | undefined;
    if (currentSettings().enabled && !isQuiet()) {
      return forward.whereamiApply(callTraced, undefined, [
        subject,
        kind,
        this,
        values,
        target,
        wrapper,
        captureStack(wrapper, 1),
      ]);
    }
    return target
      ? forward.whereamiConstruct(fn, values, target)
      : forward.whereamiApply(fn, this, values);
  }

  // A method has no prototype and refuses `new`, as the functions that it stands in for do.
  const { method } = {
    method(this: unknown, ...values: unknown[]): unknown {
      if (!currentSettings().enabled || isQuiet()) return forward.whereamiApply(fn, this, values);
      return forward.whereamiApply(callTraced, undefined, [
        subject,
        kind,
        this,
        values,
        undefined,
        wrapper,
        captureStack(wrapper, 1),
      ]);
    },
  };

  const wrapper: AnyFunction =
    kind !== 'plain' ? KIND_WRAPPERS[kind](method) : isConstructor(fn) ? constructible : method;
  return recordFactoryCall(copyFunctionMetadata(wrapper, fn), 'traced', () => [
    fn,
    subject.options,
    subject.key,
    subject.isSetter,
  ]);
}

function callTraced(
  subject: Subject,
  kind: FunctionKind,
  receiver: unknown,
  values: unknown[],
  target: Callable | undefined,
  boundary: Boundary,
  stack: RawStack,
): unknown {
  const span = openSpan(
    subject,
    receiver,
    values,
    (name) => knownCaller(stack) ?? callerOf(boundary, name),
  );
  const fn = subject.fn as AnyFunction;
  if (!span)
    return target
      ? forward.whereamiConstruct(fn, values, target)
      : forward.whereamiApply(fn, receiver, values);
  let result: unknown;
  try {
    const storage = nestStorage();
    const call = target
      ? [Reflect.construct, fn, values, target]
      : [Reflect.apply, fn, receiver, values];
    result = forward.whereamiApply(storage.run, storage, [span, ...call]);
  } catch (error) {
    closeSpan(span, 'throw', error, false);
    throw error;
  }
  if (kind.endsWith('generator'))
    return watchGenerator(span, result as Generator, kind !== 'generator');
  if (!target && isPlainPromise(result)) {
    return whenSettled(span, result, (value) => closeSpan(span, 'return', value, true));
  }
  closeSpan(span, 'return', result, false);
  return result;
}

function callerOf(wrapper: Boundary, name: string): Site {
  if (runtime !== 'Bun') return findCallers(wrapper, 1)[0]?.site ?? NOWHERE;
  // Bun has dropped the wrapper's frame, and the caller's too if this call was its last act.
  const site = findCallers(callerOf, 1)[0]?.site;
  return site && !isUnknown(site.call) && site.call.target === lastPart(name) ? site : NOWHERE;
}
