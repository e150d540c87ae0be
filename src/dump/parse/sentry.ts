// Reads Sentry's events, whose frames are objects instead of text. An SDK sends `abs_path` and
// `lineno`, and Sentry's API gives the same as `absPath` and `lineNo`.
import type { TextFrame } from '../../stack/parse-frame.js';
import { nextToken, parseJson, type Span } from './json-tokens.js';
import { MAXIMUM_NESTED_ERRORS } from './limits.js';
import { type Fields, isFields } from './error-fields.js';
import type { TextTrace } from './trace-builder.js';

/** A frame object in raw JSON, with the offsets of each value that is no object or array. */
export interface SentryFrameMatch {
  readonly frame: TextFrame;
  readonly values: ReadonlyMap<string, Span>;
}

export const SENTRY_HINT = /"line[nN]o"/;

/**
 * The traces in a list of Sentry's exceptions, or `undefined` if it is a list of something else.
 * The last exception is the one that was thrown. Each other one is the cause of the next, unless
 * its `mechanism` names its parent.
 */
export function readSentryExceptions(list: readonly unknown[]): TextTrace[] | undefined {
  if (!list.every(isFields) || !list.some((exception) => framesOf(exception))) return undefined;
  const roots: TextTrace[] = [];
  const byId = new Map<unknown, { trace: TextTrace; depth: number }>();
  let previous: { trace: TextTrace; depth: number } | undefined;
  for (const exception of list.toReversed()) {
    const trace = readSentryException(exception) ?? { message: messageOf(exception), frames: [] };
    const { exception_id, parent_id, source } = isFields(exception.mechanism)
      ? exception.mechanism
      : ({} as Fields);
    // A list of threads has the same form, but no thread is the cause of another.
    const isException = 'type' in exception || 'value' in exception;
    const parent = isException ? (byId.get(parent_id) ?? previous) : undefined;
    const isNested = parent !== undefined && parent.depth < MAXIMUM_NESTED_ERRORS;
    if (!isNested) roots.push(trace);
    else if (parent.trace.cause || String(source).startsWith('errors['))
      (parent.trace.errors ??= []).push(trace);
    else parent.trace.cause = trace;
    previous = { trace, depth: isNested ? parent.depth + 1 : 0 };
    if (typeof exception_id === 'number') byId.set(exception_id, previous);
  }
  return roots.filter(({ frames, cause, errors }) => frames.length > 0 || cause || errors);
}

/** The trace of an object that has a Sentry stack trace, whose frames come outermost first. */
export function readSentryException(exception: Fields): TextTrace | undefined {
  const frames = framesOf(exception);
  return frames && { message: messageOf(exception), frames: frames.map(toFrame).reverse() };
}

/** Where Sentry has mapped a stack itself, it keeps the engine's frames as the raw stack trace. */
function framesOf(exception: Fields): Fields[] | undefined {
  const { raw_stacktrace, rawStacktrace, stacktrace } = exception;
  for (const stack of [raw_stacktrace, rawStacktrace, stacktrace, exception]) {
    const frames = isFields(stack) ? stack.frames : undefined;
    if (Array.isArray(frames) && frames.every(isFields) && frames.some(hasLine)) return frames;
  }
  return undefined;
}

function hasLine(frame: Fields): boolean {
  return 'lineno' in frame || 'lineNo' in frame;
}

function messageOf({ type, value }: Fields): string | null {
  return [type, value].filter((part) => typeof part === 'string' && part).join(': ') || null;
}

function toFrame(fields: Fields): TextFrame {
  const text = (value: unknown): string | null =>
    typeof value === 'string' && !/^(?:|\?|<anonymous>|native|\[native code\])$/.test(value)
      ? value
      : null;
  const count = (value: unknown): number | null =>
    /^\d{1,15}$/.test(String(value)) ? Number(value) : null;
  const line = count(fields.lineno ?? fields.lineNo);
  return {
    function: text(fields.function)?.replace(/^async /, '') ?? null,
    file: text(fields.abs_path) ?? text(fields.absPath) ?? text(fields.filename),
    line,
    // A column alone is no position, and `app.js:516` would be read as line 516.
    column: line === null ? null : count(fields.colno ?? fields.colNo),
  };
}

/** The objects with a line number in each `frames` array of some JSON text, in order. */
export function locateSentryFrames(text: string): SentryFrameMatch[] {
  const matches: SentryFrameMatch[] = [];
  const arrays = /"frames"\s*:\s*\[/g;
  while (arrays.test(text)) {
    let values = new Map<string, Span>();
    let key: string | undefined;
    // The depth is 1 between the frames, and 2 among the members of one.
    for (let depth = 1; depth > 0;) {
      const token = nextToken(text, arrays.lastIndex);
      if (typeof token === 'string') break;
      arrays.lastIndex = token.end;
      const character = text[token.start]!;
      if ('{['.includes(character)) depth++;
      else if ('}]'.includes(character) && --depth === 1) {
        const read = ([name, { start, end }]: [string, Span]): [string, unknown] => [
          name,
          parseJson(text.slice(start, end)),
        ];
        const fields = Object.fromEntries([...values].map(read));
        if (hasLine(fields)) matches.push({ frame: toFrame(fields), values });
        values = new Map();
        key = undefined;
      } else if (depth !== 2 || ':}]'.includes(character)) continue;
      else if (character === ',') key = undefined;
      else if (key === undefined) key = text.slice(token.start + 1, token.end - 1);
      else values.set(key, token);
    }
  }
  return matches;
}
