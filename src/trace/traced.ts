import type { Callable } from '../callable.js';
import { invalidArgument } from '../errors.js';
import { runningText } from '../live/functions.js';
import { checkOptions } from '../print/settings.js';
import { fieldWrapper, notCallable, traceLegacyField } from './fields.js';
import { TRACE_RULES, type TraceOptions } from './options.js';
import { isTraced, wrapTraced } from './wrap.js';

type MemberContext = { readonly kind: 'method' | 'getter' | 'setter' | 'class' };

/** Every way in which `traced` and `traced({ … })` can be applied. */
export interface TraceDecorator {
  /** A standard decorator on a method, an accessor or a class. */
  <Fn extends Callable>(fn: Fn, context: MemberContext): Fn;
  /** A standard decorator on a field that holds a function. */
  <This, Fn extends Callable | undefined>(
    value: undefined,
    context: FieldContext<This, Fn>,
  ): (this: This, fn: Fn) => Fn;
  /** A standard decorator on an `accessor` field. */
  <Accessor extends { get: Callable; set: Callable }>(
    accessor: Accessor,
    context: { readonly kind: 'accessor' },
  ): Accessor;
  /** An experimental decorator on a member. */
  (holder: object, key: string | symbol, descriptor?: PropertyDescriptor): void;
  /** A wrapper for a function. A class has its members traced, and comes back itself. */
  <Fn extends Callable>(fn: Fn, options?: TraceOptions): Fn;
}

interface FieldContext<This, Value> {
  readonly kind: 'field';
  readonly access: { get(object: This): Value };
}

/** The function form stands last, since that is the one taken when `traced` is a callback. */
export type Traced = ((options?: TraceOptions & { call?: never }) => TraceDecorator) &
  TraceDecorator;

/** Shows calls as a tree, with their arguments, results and times. */
export const traced = function traced(...given: unknown[]): unknown {
  const [first, second] = given;
  if (given.length > 1 || typeof first === 'function') {
    const hasOptions =
      typeof first === 'function' &&
      given.length === 2 &&
      typeof second === 'object' &&
      !isContext(second);
    return hasOptions ? apply([first], checked(second)) : apply(given, {});
  }
  if (given.length === 1 && typeof first !== 'object') {
    throw invalidArgument('traced', first, 'a function, a class, or an object of options');
  }
  const options = checked(first === undefined ? {} : first);
  return (...decorated: unknown[]): unknown => apply(decorated, options);
} as Traced;

function checked(options: unknown): TraceOptions {
  return checkOptions('traced', options as TraceOptions, TRACE_RULES);
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof (value as Partial<DecoratorContext> | null | undefined)?.kind === 'string';
}

function apply([target, second, descriptor]: unknown[], options: TraceOptions): unknown {
  if (isContext(second) && second.kind !== 'class') return decorateMember(target, second, options);
  if (typeof second === 'string' || typeof second === 'symbol') {
    if (typeof descriptor === 'number') throw notCallable(`a parameter of ${String(second)}`);
    if (descriptor) return traceDescriptor(descriptor as PropertyDescriptor, second, options, true);
    return traceLegacyField(target as object, second, options);
  }
  if (typeof target !== 'function')
    throw invalidArgument('traced', target, 'a function or a class');
  const fn = target as Callable;
  return isContext(second) || /^class\b(?!\s*\()/.test(runningText(fn))
    ? traceClass(fn, options)
    : wrapTraced({ fn, options });
}

function decorateMember(
  target: unknown,
  { kind, name: key }: ClassMemberDecoratorContext,
  options: TraceOptions,
): unknown {
  if (kind === 'field') return fieldWrapper(key, options);
  if (kind === 'accessor') return traceDescriptor(target as PropertyDescriptor, key, options, true);
  return wrapTraced({ fn: target as Callable, options, key, isSetter: kind === 'setter' });
}

/** A member that has a decorator of its own keeps that one's options. */
function traceDescriptor(
  descriptor: PropertyDescriptor,
  key: string | symbol,
  options: TraceOptions,
  isNamed: boolean,
): PropertyDescriptor {
  const parts = (['value', 'get', 'set'] as const).filter(
    (part) => typeof descriptor[part] === 'function',
  );
  if (isNamed && parts.length === 0) throw notCallable(key);
  const wrapped = parts
    .filter((part) => isNamed || !isTraced(descriptor[part]))
    .map((part) => [
      part,
      wrapTraced({ fn: descriptor[part], options, key, isSetter: part === 'set' }),
    ]);
  return { ...descriptor, ...Object.fromEntries(wrapped) };
}

/** In place, so that the class stays itself for `instanceof`, `new.target` and private statics. */
function traceClass(target: Callable, options: TraceOptions): Callable {
  for (const holder of [target.prototype as object, target]) {
    for (const key of Reflect.ownKeys(holder)) {
      const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
      // Fields are enumerable, and methods are not.
      if (key === 'constructor' || descriptor.enumerable || !descriptor.configurable) continue;
      const name = options.name && `${options.name}.${String(key)}`;
      Object.defineProperty(
        holder,
        key,
        traceDescriptor(descriptor, key, { ...options, name }, false),
      );
    }
  }
  return target;
}
