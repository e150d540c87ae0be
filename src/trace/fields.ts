// A decorator on a field gets no value, since the field has none before there is an instance.
import type { Callable } from '../callable.js';
import { findCallers } from '../callsite/callers.js';
import { originOf } from '../callsite/origin.js';
import { readOrigin } from '../callsite/reading.js';
import { isUnknown, WhereamiError } from '../errors.js';
import { runningText } from '../live/functions.js';
import { writeStandardError } from '../print/output.js';
import { currentSettings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';
import { recordRecipe } from '../reflect/recipes.js';
import { definesField, isDataField, parseDefinition } from '../syntax/functions.js';
import type { TraceOptions } from './options.js';
import type { Subject } from './subject.js';
import { wrapTraced } from './wrap.js';

/** The class stands below a compiler's helpers, which take at most this many frames. */
const SEARCHED_FRAMES = 4;

export function notCallable(key: PropertyKey | undefined): WhereamiError {
  const cause = `@traced stands on ${String(key)}, which is not a function`;
  return new WhereamiError(
    'INVALID_ARGUMENT',
    cause,
    'Put it on a method, an accessor, a function field or a class',
  );
}

/** Gives the function that wraps each instance's value. A field that plainly holds data is refused now. */
export function fieldWrapper(
  key: string | symbol,
  options: TraceOptions,
): (value: unknown) => unknown {
  if (typeof key === 'string' && currentSettings().enabled && isDataInSource(key))
    throw notCallable(key);
  return wrapperOfField(key, options);
}

export function wrapperOfField(
  key: string | symbol,
  options: TraceOptions,
): (value: unknown) => unknown {
  // Every instance has its own function, but all have one text, which is read once.
  let first: Subject | undefined;
  const wrap = (value: unknown): unknown => {
    if (value === undefined) return value;
    if (typeof value !== 'function') throw notCallable(key);
    const subject: Subject = { fn: value as Callable, options, key };
    if (first?.words && runningText(first.fn) === runningText(subject.fn))
      subject.words = first.words;
    else first = subject;
    return wrapTraced(subject);
  };
  return recordRecipe(wrap, 'tracedField', () => [key, options]);
}

function isDataInSource(key: string): boolean {
  return findCallers(isDataInSource, SEARCHED_FRAMES).some(({ frame }) => {
    const { file } = frame;
    const reading = file === undefined ? undefined : readOrigin(originOf({ ...frame, file }));
    return reading !== undefined && !isUnknown(reading) && isDataField(reading.tree, key);
  });
}

/** With `experimentalDecorators`, a setter on the prototype catches the constructor's assignment. */
export function traceLegacyField(
  holder: object,
  key: string | symbol,
  options: TraceOptions,
): void {
  const wrap = fieldWrapper(key, options);
  const assign = (target: object, value: unknown): void => {
    Object.defineProperty(target, key, {
      value: wrap(value),
      writable: true,
      enumerable: true,
      configurable: true,
    });
  };
  if (typeof holder === 'function') return assign(holder, Reflect.get(holder, key));
  const definition = parseDefinition(runningText(holder.constructor as Callable));
  if (!definition || typeof key !== 'string' || !definesField(definition, key)) {
    Object.defineProperty(holder, key, {
      configurable: true,
      set(this: object, value: unknown) {
        assign(this, value);
      },
    });
  } else if (currentSettings().enabled) {
    const name = escapeLine(key);
    const cause = `with experimentalDecorators and useDefineForClassFields, no decorator can reach the field ${name}`;
    writeStandardError(`whereami: ${cause}; write ${name} = traced(…)\n`);
  }
}
