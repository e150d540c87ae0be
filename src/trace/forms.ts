// The ways in which `traced` can be applied: to a function, a class or a member, as a call or as
// either kind of decorator.
import { buildTimeSite, type BuildTimeSite, memberKey } from '../shared/build-time-site.js';
import { type Callable, isClassText } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';
import type { RawStack } from '../stack/capture.js';
import { TRACE_RULES, type TraceOptions } from './options.js';
import type { TracedField, TracePlatform, TraceTarget } from './platform.js';
import { createFieldWrapper, notCallable, wrapTraced } from './wrap.js';

/** One use of `traced`, before it is known what it is applied to. */
interface Application {
  readonly platform: TracePlatform;
  readonly options: TraceOptions;
  readonly built: BuildTimeSite['traced'];
  readonly appliedAt: RawStack;
}

const wrappers = /* @__PURE__ */ new WeakSet<Callable>();

export function createTraced(platform: TracePlatform): (...given: unknown[]) => unknown {
  return function traced(this: unknown, ...given: unknown[]): unknown {
    const [first, second] = given;
    const built = buildTimeSite(this)?.traced;
    const appliedAt = built ? undefined : platform.captureApplication?.(traced);
    const application = (options: unknown = {}): Application => ({
      platform,
      options: checkOptions('traced', options as TraceOptions, TRACE_RULES),
      built,
      appliedAt,
    });
    if (given.length > 1 || typeof first === 'function') {
      const hasOptions =
        typeof first === 'function' &&
        given.length === 2 &&
        typeof second === 'object' &&
        !isContext(second);
      return hasOptions
        ? applyTraced([first], application(second))
        : applyTraced(given, application());
    }
    if (given.length === 1 && typeof first !== 'object')
      throw invalidArgument('traced', first, 'a function, a class, or an object of options');
    const prepared = application(first);
    return (...decorated: unknown[]): unknown => applyTraced(decorated, prepared);
  };
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof (value as Partial<DecoratorContext> | null | undefined)?.kind === 'string';
}

function applyTraced([target, second, descriptor]: unknown[], application: Application): unknown {
  const { platform, options, built, appliedAt } = application;
  const names = built?.[''];
  if (isContext(second) && second.kind !== 'class') {
    const { kind, name: key } = second;
    if (kind === 'field') return wrapField(platform, { key, options, names, appliedAt });
    if (kind === 'accessor') return traceDescriptor(target as PropertyDescriptor, key, application);
    return wrapAndRemember(platform, {
      fn: target as Callable,
      options,
      key,
      isSetter: kind === 'setter',
      names,
      appliedAt,
    });
  }
  if (typeof second === 'string' || typeof second === 'symbol') {
    if (typeof descriptor === 'number') throw notCallable(`a parameter of ${String(second)}`);
    if (descriptor) return traceDescriptor(descriptor as PropertyDescriptor, second, application);
    return traceLegacyField(target as object, { key: second, options, names, appliedAt }, platform);
  }
  if (typeof target !== 'function')
    throw invalidArgument('traced', target, 'a function or a class');
  const isClass = isContext(second) || isClassText(Function.prototype.toString.call(target));
  return isClass
    ? traceClass(target as Callable, application)
    : wrapAndRemember(platform, { fn: target as Callable, options, names, appliedAt });
}

function wrapAndRemember(platform: TracePlatform, target: TraceTarget): Callable {
  const wrapper = wrapTraced(platform, target);
  wrappers.add(wrapper);
  return wrapper;
}

function wrapField(platform: TracePlatform, field: TracedField): (value: unknown) => unknown {
  platform.checkField?.(field);
  return createFieldWrapper(platform, field);
}

/**
 * `isStatic` is given only for a member that is traced with its whole class. Such a member is left
 * alone if its own decorator has traced it already.
 */
function traceDescriptor(
  descriptor: PropertyDescriptor,
  key: string | symbol,
  { platform, options, built, appliedAt }: Application,
  isStatic?: boolean,
): PropertyDescriptor {
  const parts = (['value', 'get', 'set'] as const).filter(
    (part) => typeof descriptor[part] === 'function',
  );
  if (isStatic === undefined && parts.length === 0) throw notCallable(key);
  const wrapped = parts
    .filter((part) => isStatic === undefined || !wrappers.has(descriptor[part]))
    .map((part) => {
      const names = built?.[isStatic === undefined ? '' : memberKey(key, part, isStatic)];
      return [
        part,
        wrapAndRemember(platform, {
          fn: descriptor[part],
          options,
          key,
          isSetter: part === 'set',
          names,
          appliedAt,
        }),
      ];
    });
  return { ...descriptor, ...Object.fromEntries(wrapped) };
}

/** It changes the class in place, so that the class stays itself for `instanceof`, `new.target` and private statics. */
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
function traceLegacyField(holder: object, field: TracedField, platform: TracePlatform): void {
  const { key } = field;
  const wrap = wrapField(platform, field);
  function assign(this: object, value: unknown): void {
    Object.defineProperty(this, key, {
      value: wrap(value),
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }
  if (typeof holder === 'function') assign.call(holder, Reflect.get(holder, key));
  else if (platform.canInterceptField?.(holder, key) ?? true)
    Object.defineProperty(holder, key, { configurable: true, set: assign });
}
