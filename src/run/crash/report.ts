// The text of a crash: an error and its causes, as the command shows any trace, with variables.
import type { ResolvedFrame, ResolvedTrace } from '../../dump/map/resolution.js';
import { renderTrace } from '../../dump/render/text.js';
import { isTerminal, STANDARD_ERROR } from '../../print/ansi.js';
import { stackOf } from '../../print/error-copy.js';
import { dataOf, gettersAtRisk, harmlessRead } from '../../print/getters.js';
import { nodePlatform } from '../../print/node.js';
import { displayPath } from '../../print/paths.js';
import { redactString } from '../../print/redact.js';
import type { Settings } from '../../print/settings.js';
import { errorLine } from '../../print/short/error-line.js';
import { nodeShortPlatform } from '../../print/short/node.js';
import { cutText, withShortValues } from '../../print/short/values.js';
import { escapeLine } from '../../print/text.js';
import { isObject } from '../../shared/properties.js';
import { guardedSettings } from '../secrets.js';
import type { Thread } from '../thread.js';
import type { Capture } from './capture.js';
import { resolveFrame, resolveFrames } from './frames.js';
import { framesOfStack } from './stack-text.js';
import { createVariablePrinter, type VariablePrinter } from './variables.js';

export interface ReportRequest {
  readonly thread: Thread;
  /** What happened, as in `uncaught error`. */
  readonly title: string;
  captureOf(thrown: unknown): Capture | undefined;
  /** Whether an earlier report has shown this error's frames. */
  isShown(thrown: unknown): boolean;
  /** The program is still paused at the throw, so nothing has changed since. */
  readonly isAtThrow?: boolean;
  /** Why the throw of an error may not have been seen. */
  readonly whyUnseen: string;
}

interface Walk extends ReportRequest {
  readonly settings: Settings;
  readonly printer: VariablePrinter;
  readonly seen: Set<unknown>;
}

/** Causes and the members of an `AggregateError`, together. */
const MOST_ERRORS = 10;
const LONGEST_MESSAGE = 1000;
const NO_OWN_FRAME = "no variables: none of the program's own code was on the stack";
// oxlint-disable-next-line no-control-regex -- an assertion's message may be coloured
const COLOR_CODES = /\x1b\[[\d;]*m/g;

export function renderReport(thrown: unknown, request: ReportRequest): string {
  const settings = guardedSettings();
  const paint = nodePlatform.colorsFor(settings);
  const printer = createVariablePrinter(settings, paint);
  const trace = traceOf(thrown, { ...request, settings, printer, seen: new Set() });
  const width = (isTerminal(STANDARD_ERROR) && process.stderr.columns) || 120;
  const { hasObject, hasUnavailable } = printer.caveats;
  const notes = [
    hasObject &&
      !request.isAtThrow &&
      'Each variable is as at the throw, but the inside of an object may have changed since.',
    hasUnavailable &&
      '<unavailable>: a compiler has removed the variable, or optimised code has let go of its value.',
  ];
  return [
    paint('warning', `whereami: ${request.title}`),
    ...renderTrace(trace, { context: 1, linesAfter: 0, width, paint }),
    ...notes.flatMap((note) => (note ? [printer.note(note)] : [])),
    '',
    '',
  ].join('\n');
}

/** `TypeError: bad` for an error, and the short form of any other value. */
export function headingOf(thrown: unknown, settings: Settings): string {
  const line = errorLine(nodeShortPlatform, thrown, settings.redact);
  if (line === undefined)
    return withShortValues(nodeShortPlatform).valueText(thrown, settings, true);
  return cutText(line.replace(COLOR_CODES, ''), LONGEST_MESSAGE).trimEnd();
}

function traceOf(thrown: unknown, walk: Walk): ResolvedTrace {
  walk.seen.add(thrown);
  const message = (walk.captureOf(thrown) ? headingOfCaptured : headingOf)(thrown, walk.settings);
  if (walk.isShown(thrown)) return { message: `${message} (shown above)`, frames: [] };
  const { frames, note } = framesOf(thrown, walk);
  const nested = (inner: unknown): ResolvedTrace[] =>
    inner === undefined || walk.seen.has(inner) || walk.seen.size >= MOST_ERRORS
      ? []
      : [traceOf(inner, walk)];
  const [members, cause] = ['errors', 'cause'].map((key) =>
    isObject(thrown) ? dataOf(thrown, key) : undefined,
  );
  const errors = errorsIn(members).flatMap(nested);
  const [causeTrace] = nested(cause);
  return {
    message,
    frames,
    errors,
    ...(causeTrace && { cause: causeTrace }),
    ...(note && { note }),
  };
}

function errorsIn(members: unknown): unknown[] {
  const { types } = nodeShortPlatform;
  if (types.isProxy!(members) || !Array.isArray(members)) return [];
  const first = Array.from({ length: MOST_ERRORS }, (_, index) => dataOf(members, index));
  return first.filter((member) => errorLine(nodeShortPlatform, member, []) !== undefined);
}

function framesOf(thrown: unknown, walk: Walk): { frames: ResolvedFrame[]; note?: string } {
  const capture = walk.captureOf(thrown);
  const frames = capture
    ? resolveFrames(walk.thread, capture.frames, walk.printer)
    : framesOfText(thrown, walk.thread);
  // A cause that is plain data was never meant to be thrown.
  if (!frames)
    return walk.seen.size > 1
      ? { frames: [] }
      : { frames: [], note: `no variables: ${walk.whyUnseen}` };
  if (frames.every(({ external }) => external)) return { frames: [], note: NO_OWN_FRAME };
  if (capture) return { frames, ...rethrowNote(walk.thread, capture) };
  const isOverflow = dataOf(thrown as object, 'message') === 'Maximum call stack size exceeded';
  return {
    frames,
    note: `no variables: ${isOverflow ? 'a full stack cannot be paused' : walk.whyUnseen}`,
  };
}

/** An error object may be passed on, or kept and thrown anew, and the two look the same. */
function rethrowNote(thread: Thread, { rethrownAt }: Capture): { note?: string } {
  const { original, external } = rethrownAt
    ? resolveFrame(thread, rethrownAt)
    : { original: null, external: undefined };
  if (!original?.line || external) return {};
  const place = `${original.function ?? '<unknown>'} (${displayPath(original.file!)}:${original.line})`;
  return { note: escapeLine(`that was its first throw; it was last thrown at ${place}`) };
}

/** For an error whose message is a getter, the start of its stack, which a pause has formatted already. */
function headingOfCaptured(thrown: unknown, settings: Settings): string {
  const heading = headingOf(thrown, settings);
  const stack =
    isObject(thrown) && gettersAtRisk(thrown).includes('message')
      ? harmlessRead(thrown, 'stack')
      : undefined;
  const message =
    typeof stack === 'string' ? /^[\w$]+: ([^]*?)\n    at /.exec(stack)?.[1] : undefined;
  if (message === undefined || heading.includes(': ')) return heading;
  return cutText(`${heading}: ${redactString(message, settings.redact)}`, LONGEST_MESSAGE);
}

function framesOfText(thrown: unknown, thread: Thread): ResolvedFrame[] | undefined {
  const stack = isObject(thrown) ? stackOf(thrown) : undefined;
  if (stack === undefined) return undefined;
  const message = harmlessRead(thrown as object, 'message');
  return framesOfStack(thread, stack, typeof message === 'string' ? message : '');
}
