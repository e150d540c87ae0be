// Replaces the frames in a log with their originals, and leaves every other character as it is.
import { displayPath } from '../../print/paths.js';
import { escapeLine, jsonLine } from '../../print/text.js';
import { copyString, memoize } from '../../shared/cache.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { formatFrame } from '../parse/formats.js';
import { cellsOf, writeCell } from '../parse/csv.js';
import { encoderFor, type Encoding } from '../parse/encodings.js';
import type { Span } from '../parse/json-tokens.js';
import { candidateLines, type FrameMatch, locateFrames } from '../parse/locate-frames.js';
import type { DecodedPart } from '../parse/log-parts.js';
import { locateSentryFrames, SENTRY_HINT, type SentryFrameMatch } from '../parse/sentry.js';
import { COLOR_CODE } from '../parse/unescape.js';
import type { FramePlace } from '../trace.js';
import { StackFinder } from './stack-finder.js';

const RAW_OR_ESCAPED_COLOR = new RegExp(`${COLOR_CODE.source}|\\\\+u001[bB]\\[[\\d;]{0,64}m`, 'g');

export interface Originals {
  /** Is given the frames of a stack before their originals are asked for. */
  weigh(stack: readonly TextFrame[]): void;
  /** A frame that has no original is kept. */
  of(frame: TextFrame): FramePlace | null;
}

/** The frames to map in a text, and a function that gives the new text once their maps are at hand. */
export interface RewritePlan {
  readonly frames: readonly TextFrame[];
  readonly apply: () => string;
}

interface LinePlan extends RewritePlan {
  readonly isApplied: () => boolean;
}

interface Edit extends Span {
  readonly text: string;
}

/** Converts new text to the encoding of the text around it. */
type Encode = (text: string) => string;

const CACHED_LINES = 5000;
const LONGEST_CACHED_LINE = 400;

export class FrameRewriter {
  readonly #originals: Originals;
  readonly #isXml: boolean;
  readonly #stacks = new StackFinder();
  /** A log repeats the same lines many times, so each is searched and rewritten once for each encoding. */
  readonly #linePlans = new Map<string, Map<string, LinePlan>>();

  constructor(originals: Originals, isXml: boolean) {
    this.#originals = originals;
    this.#isXml = isXml;
  }

  plan(part: DecodedPart): RewritePlan {
    const { text, encoding } = part;
    if (part.kind === 'skipped') return { frames: [], apply: () => text };
    if (part.kind !== 'row') return this.#planText(text, encoding);
    const { separator } = part.table;
    const cells = cellsOf(text, part.table).map((cell) => ({
      cell,
      plan: this.#planText(cell.value, encoding),
    }));
    return {
      frames: cells.flatMap(({ plan }) => plan.frames),
      apply() {
        const edits = cells.flatMap(({ cell, plan }) => {
          const value = plan.apply();
          return value === cell.value ? [] : { ...cell, text: writeCell(cell, value, separator) };
        });
        return applyEdits(text, edits);
      },
    };
  }

  #planText(text: string, encoding: Encoding): RewritePlan {
    const frames: TextFrame[] = [];
    const lines = candidateLines(text).map(({ start, end }) => {
      const plan = this.#cachedLinePlan(text.slice(start, end), encoding);
      for (const frame of plan.frames) frames.push(frame);
      return { start, end, plan };
    });
    const hasObjects = text.includes('"') && SENTRY_HINT.test(text);
    for (const { frame } of hasObjects ? locateSentryFrames(text) : []) frames.push(frame);
    const apply = (): string => {
      for (const stack of this.#stacks.newIn(text, lines)) this.#originals.weigh(stack);
      const edits = lines.map(({ start, end, plan }) => ({ start, end, text: plan.apply() }));
      const rewritten = applyEdits(text, edits);
      return hasObjects ? this.#rewriteSentryFrames(rewritten, encoding) : rewritten;
    };
    return { frames, apply };
  }

  #cachedLinePlan(line: string, encoding: Encoding): LinePlan {
    if (line.length > LONGEST_CACHED_LINE) return this.#planLine(line, encoding);
    let plans = this.#linePlans.get(encoding);
    if (!plans || plans.size >= CACHED_LINES) this.#linePlans.set(encoding, (plans = new Map()));
    let plan = plans.get(line);
    if (!plan) {
      const copy = copyString(line);
      plans.set(copy, (plan = this.#planLine(copy, encoding)));
    }
    return plan;
  }

  #planLine(line: string, encoding: Encoding): LinePlan {
    const matches = locateFrames(line);
    const toEdit = (match: FrameMatch): Edit | [] => {
      const original = this.#originals.of(match.found.frame);
      if (!original) return [];
      const edit = frameEdit(line, match, original, encoderFor(encoding));
      return this.#isXml ? { ...edit, text: escapeXml(edit.text) } : edit;
    };
    let rewritten: string | undefined;
    return {
      frames: matches.map(({ found }) => found.frame),
      isApplied: () => rewritten !== undefined,
      apply: () => (rewritten ??= applyEdits(line, matches.flatMap(toEdit))),
    };
  }

  #rewriteSentryFrames(text: string, encoding: Encoding): string {
    const edits = locateSentryFrames(text).flatMap((match) => {
      const original = this.#originals.of(match.frame);
      return original ? sentryEdits(match, original, encoderFor(encoding)) : [];
    });
    edits.sort((left, right) => left.start - right.start);
    return applyEdits(text, edits);
  }
}

/** A character reference stays, since the frame may have been escaped as HTML already. */
function escapeXml(text: string): string {
  return text.replace(/[<>]|&(?!#\d+;)/g, (character) => `&#${character.charCodeAt(0)};`);
}

function frameEdit(text: string, match: FrameMatch, original: FramePlace, encode: Encode): Edit {
  const { found, start, end } = match;
  const name = original.function ?? found.frame.function;
  const replacement = formatFrame(found, match.text, name, originalLocationText(original));
  // The old frame's colour codes are repeated, so that the text after it keeps its colour.
  const colors = text.slice(start, end).match(RAW_OR_ESCAPED_COLOR)?.join('') ?? '';
  return { start, end, text: encode(match.escape(escapeLine(replacement))) + colors };
}

/** Replaces the values that a frame object has, and adds no member to it. */
function sentryEdits({ values }: SentryFrameMatch, original: FramePlace, encode: Encode): Edit[] {
  const file = displayPath(original.file ?? '<unknown>');
  const mapped = {
    ...(original.function !== null && { function: original.function }),
    filename: file,
    abs_path: file,
    absPath: file,
    lineno: original.line,
    lineNo: original.line,
    colno: original.column,
    colNo: original.column,
  };
  return Object.entries(mapped).flatMap(([key, value]) => {
    const span = values.get(key);
    return span ? [{ ...span, text: encode(jsonLine(value)) }] : [];
  });
}

/** The edits are in order. */
function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let offset = 0;
  for (const edit of edits) {
    result += text.slice(offset, edit.start) + edit.text;
    offset = edit.end;
  }
  return result + text.slice(offset);
}

const originalLocationText = memoize(({ file, line, column }: FramePlace): string =>
  [displayPath(file ?? '<unknown>'), line, column].filter((part) => part !== null).join(':'),
);
