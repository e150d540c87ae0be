// A decorator on a field gets no value, since the field has none before there is an instance.
import { findCallers } from '../callsite/callers.js';
import { originOf } from '../callsite/origin.js';
import { parseOrigin } from '../callsite/parsed-location.js';
import { runningText } from '../live/functions.js';
import { writeStandardError } from '../print/output.js';
import { currentSettings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';
import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown } from '../shared/errors.js';
import { definesField, isDataField, parseDefinition } from '../syntax/functions.js';
import { type Field, notCallable } from './forms.js';
import type { TraceOptions } from './options.js';
import type { Subject } from './subject.js';
import { wrapTraced } from './wrap.js';

/** The class stands below a compiler's helpers, which take at most this many frames. */
const SEARCHED_FRAMES = 4;

/** A field that plainly holds data is refused now. */
export function wrapField({ key, options, words }: Field): (value: unknown) => unknown {
  if (typeof key === 'string' && !words && currentSettings().enabled && isDataInSource(key))
    throw notCallable(key);
  return wrapperOfField(key, options, words);
}

export function wrapperOfField(
  key: string | symbol,
  options: TraceOptions,
  words?: Field['words'],
): (value: unknown) => unknown {
  // Every instance has its own function, but all have one text, which is read once.
  let first: Subject | undefined;
  const wrap = (value: unknown): unknown => {
    if (value === undefined) return value;
    if (typeof value !== 'function') throw notCallable(key);
    const subject: Subject = { fn: value as Callable, options, key, words };
    if (first?.words && runningText(first.fn) === runningText(subject.fn))
      subject.words = first.words;
    else first = subject;
    return wrapTraced(subject);
  };
  return recordFactoryCall(wrap, 'tracedField', () => [key, options]);
}

function isDataInSource(key: string): boolean {
  return findCallers(isDataInSource, SEARCHED_FRAMES).some(({ frame }) => {
    const { file } = frame;
    const reading = file === undefined ? undefined : parseOrigin(originOf({ ...frame, file }));
    return reading !== undefined && !isUnknown(reading) && isDataField(reading.tree, key);
  });
}

/** Says so where it can't, since the decorator would otherwise do nothing, silently. */
export function canCatchField(prototype: object, key: string | symbol): boolean {
  const definition = parseDefinition(runningText(prototype.constructor as Callable));
  if (!definition || typeof key !== 'string' || !definesField(definition, key)) return true;
  const name = escapeLine(key);
  const cause = `with experimentalDecorators and useDefineForClassFields, no decorator can reach the field ${name}`;
  if (currentSettings().enabled)
    writeStandardError(`whereami: ${cause}; write ${name} = traced(…)\n`);
  return false;
}
