// Finds the errors in a parsed JSON record, with their messages, causes and members.
import {
  attributesAsFields,
  chooseMessage,
  type Fields,
  isFields,
  isStackKey,
  messageBeside,
} from './error-fields.js';
import { MAXIMUM_JSON_DEPTH, MAXIMUM_NESTED_ERRORS } from './limits.js';
import { readSentryException, readSentryExceptions } from './sentry.js';
import type { TextTrace } from './trace-builder.js';

/** Returns the traces in one string of a record. It may instead keep the string as a line of a log. */
export type StringReader = (text: string, key: string, fields: Fields) => TextTrace[];

interface Context {
  readonly readString: StringReader;
  readonly key: string;
  readonly depth: number;
  /** The nearest object around the value. */
  readonly fields: Fields;
}

const MEMBERS_KEY = /^(?:errors|aggregateErrors)$/;

export function findErrors(record: unknown, readString: StringReader): TextTrace[] {
  return inValue(record, { readString, key: '', depth: 0, fields: {} });
}

function inValue(value: unknown, context: Context): TextTrace[] {
  if (typeof value === 'string') return inString(value, context);
  if (typeof value !== 'object' || value === null) return [];
  const inner = { ...context, depth: context.depth + 1 };
  if (inner.depth > MAXIMUM_JSON_DEPTH) return [];
  return Array.isArray(value) ? inArray(value, inner) : inObject(value as Fields, inner);
}

function inString(text: string, { readString, key, fields }: Context): TextTrace[] {
  const traces = readString(text, key, fields);
  const [first] = traces;
  if (first) first.message = chooseMessage(first.message, messageBeside(fields, key));
  return traces;
}

function inArray(list: readonly unknown[], context: Context): TextTrace[] {
  const exceptions = readSentryExceptions(list);
  if (exceptions) return exceptions;
  const attributes = attributesAsFields(list);
  if (attributes) return inObject(attributes, context);
  const isLine = (item: unknown): boolean => typeof item === 'string' && !/\n./.test(item);
  if (list.length > 1 && list.every(isLine))
    return inString(list.map((line) => String(line).trimEnd()).join('\n'), context);
  return list.flatMap((item) => inValue(item, context));
}

function inObject(fields: Fields, outer: Context): TextTrace[] {
  const exception = readSentryException(fields);
  if (exception) {
    exception.message ??= messageBeside(fields, '') ?? messageBeside(outer.fields, '');
    return [exception];
  }
  const found = new Map<string, TextTrace[]>();
  for (const [key, value] of Object.entries(fields)) {
    const traces = inValue(value, { ...outer, key, fields });
    if (traces.length > 0) found.set(key, traces);
  }
  const stackKey = [...found.keys()].find(isStackKey);
  if (stackKey !== undefined) {
    const error = found.get(stackKey)![0]!;
    error.message ??= messageBeside(outer.fields, '');
    if (outer.depth <= MAXIMUM_NESTED_ERRORS) nestErrors(error, fields, found);
  }
  return [...found.values()].flat();
}

/** Moves the traces of `cause` and `errors` out of `found`, and into the error that they belong to. */
function nestErrors(error: TextTrace, fields: Fields, found: Map<string, TextTrace[]>): void {
  if (!error.cause) {
    const cause = found.get('cause')?.shift() ?? withoutStack(fields.cause);
    if (cause) error.cause = cause;
  }
  for (const [key, members] of found) {
    if (!MEMBERS_KEY.test(key) || error.errors) continue;
    error.errors = members;
    found.delete(key);
  }
}

function withoutStack(cause: unknown): TextTrace | undefined {
  const message = isFields(cause) ? messageBeside(cause, '') : cause;
  return typeof message === 'string' && message !== '' ? { message, frames: [] } : undefined;
}
