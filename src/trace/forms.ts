// The ways in which `traced` can be applied, for any platform's way of wrapping a function.
import {
  buildTimeSite,
  type BuildTimeSite,
  type FunctionNames,
  memberKey,
} from '../shared/build-time-site.js';
import { type Callable, isClassText } from '../shared/callable.js';
import { invalidArgument, WhereamiError } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';
import { TRACE_RULES, type TraceOptions } from './options.js';

export interface Tracee {
  readonly fn: Callable;
  readonly options: TraceOptions;
  /** The member that a decorator stands on. */
  readonly key?: string | symbol;
  readonly isSetter?: boolean;
  /** Known from the start only where the build plugin has written them in. */
  words?: FunctionNames;
}

export type Field = Omit<Tracee, 'fn'> & { readonly key: string | symbol };

export interface Platform {
  wrap(tracee: Tracee): Callable;
  /** Gives the function that wraps each instance's value. */
  wrapField(field: Field): (value: unknown) => unknown;
  /** Whether a setter on the prototype will see this field being given its value. */
  canCatchField(prototype: object, key: string | symbol): boolean;
}

interface Application {
  readonly platform: Platform;
  readonly options: TraceOptions;
  readonly built: BuildTimeSite['traced'];
}

const wrappers = /* @__PURE__ */ new WeakSet<Callable>();

export function decoratorWith(platform: Platform): (...given: unknown[]) => unknown {
  return function traced(this: unknown, ...given: unknown[]): unknown {
    const [first, second] = given;
    const application = (options: unknown = {}): Application => ({
      platform,
      options: checkOptions('traced', options as TraceOptions, TRACE_RULES),
      built: buildTimeSite(this)?.traced,
    });
    if (given.length > 1 || typeof first === 'function') {
      const hasOptions =
        typeof first === 'function' &&
        given.length === 2 &&
        typeof second === 'object' &&
        !isContext(second);
      return hasOptions ? apply([first], application(second)) : apply(given, application());
    }
    if (given.length === 1 && typeof first !== 'object')
      throw invalidArgument('traced', first, 'a function, a class, or an object of options');
    const prepared = application(first);
    return (...decorated: unknown[]): unknown => apply(decorated, prepared);
  };
}

export function notCallable(key: PropertyKey): WhereamiError {
  const cause = `@traced stands on ${String(key)}, which is not a function`;
  return new WhereamiError(
    'INVALID_ARGUMENT',
    cause,
    'Put it on a method, an accessor, a function field or a class',
  );
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof (value as Partial<DecoratorContext> | null | undefined)?.kind === 'string';
}

function apply([target, second, descriptor]: unknown[], application: Application): unknown {
  const { platform, options, built } = application;
  const words = built?.[''];
  if (isContext(second) && second.kind !== 'class') {
    const { kind, name: key } = second;
    if (kind === 'field') return platform.wrapField({ key, options, words });
    if (kind === 'accessor') return traceDescriptor(target as PropertyDescriptor, key, application);
    return wrapOnce(platform, {
      fn: target as Callable,
      options,
      key,
      isSetter: kind === 'setter',
      words,
    });
  }
  if (typeof second === 'string' || typeof second === 'symbol') {
    if (typeof descriptor === 'number') throw notCallable(`a parameter of ${String(second)}`);
    if (descriptor) return traceDescriptor(descriptor as PropertyDescriptor, second, application);
    return traceLegacyField(target as object, { key: second, options, words }, platform);
  }
  if (typeof target !== 'function')
    throw invalidArgument('traced', target, 'a function or a class');
  const isClass = isContext(second) || isClassText(Function.prototype.toString.call(target));
  return isClass
    ? traceClass(target as Callable, application)
    : wrapOnce(platform, { fn: target as Callable, options, words });
}

function wrapOnce(platform: Platform, tracee: Tracee): Callable {
  const wrapper = platform.wrap(tracee);
  wrappers.add(wrapper);
  return wrapper;
}

/** `isStatic` is given for a member that is traced with its whole class; one that has a decorator of its own keeps that. */
function traceDescriptor(
  descriptor: PropertyDescriptor,
  key: string | symbol,
  { platform, options, built }: Application,
  isStatic?: boolean,
): PropertyDescriptor {
  const parts = (['value', 'get', 'set'] as const).filter(
    (part) => typeof descriptor[part] === 'function',
  );
  if (isStatic === undefined && parts.length === 0) throw notCallable(key);
  const wrapped = parts
    .filter((part) => isStatic === undefined || !wrappers.has(descriptor[part]))
    .map((part) => {
      const words = built?.[isStatic === undefined ? '' : memberKey(key, part, isStatic)];
      return [
        part,
        wrapOnce(platform, { fn: descriptor[part], options, key, isSetter: part === 'set', words }),
      ];
    });
  return { ...descriptor, ...Object.fromEntries(wrapped) };
}

/** In place, so that the class stays itself for `instanceof`, `new.target` and private statics. */
function traceClass(target: Callable, application: Application): Callable {
  const { options } = application;
  for (const holder of [target.prototype as object, target]) {
    for (const key of Reflect.ownKeys(holder)) {
      const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
      // Fields are enumerable, and methods are not.
      if (key === 'constructor' || descriptor.enumerable || !descriptor.configurable) continue;
      const name = options.name && `${options.name}.${String(key)}`;
      Object.defineProperty(
        holder,
        key,
        traceDescriptor(
          descriptor,
          key,
          { ...application, options: { ...options, name } },
          holder === target,
        ),
      );
    }
  }
  return target;
}

/** With `experimentalDecorators`, a setter on the prototype catches the constructor's assignment. */
function traceLegacyField(holder: object, field: Field, platform: Platform): void {
  const { key } = field;
  const wrap = platform.wrapField(field);
  function assign(this: object, value: unknown): void {
    Object.defineProperty(this, key, {
      value: wrap(value),
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }
  if (typeof holder === 'function') assign.call(holder, Reflect.get(holder, key));
  else if (platform.canCatchField(holder, key))
    Object.defineProperty(holder, key, { configurable: true, set: assign });
}
