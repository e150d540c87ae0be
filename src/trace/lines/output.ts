// Prints a call's lines, and keeps each change under the line that made it.
import { cutText, LONGEST_IN_LINE } from '../../print/short/values.js';
import { lineStarts, positionAt } from '../../shared/position.js';
import type { Node } from '../../syntax/parse.js';
import { stepOffset } from '../../syntax/steps.js';
import type { SourceLine } from '../layouts.js';
import { reportInside, type Span } from '../span.js';
import type { Change } from './changes.js';
import type { LinePlan } from './plan.js';

export interface LineOutput {
  /** Prints a step's line, unless the step only goes on along the line that was printed last. */
  step(step: Node): void;
  /** Prints changes under the line of a step or of a function's head, repeating that line if need be. */
  changes(cause: Node, changes: readonly Change[]): void;
  threw(step: Node): void;
  /** Says that other text stands below the last line, as when a generator goes on. */
  forgetLine(): void;
  /** Whether a function's first step is on the line of its head. */
  sharesLine(left: Node, right: Node): boolean;
  readonly count: () => number;
}

/** The line that was printed last, by any call. */
let latest: { readonly id: number; readonly line: number } | undefined;

export function createLineOutput(span: Span, { source, written }: LinePlan): LineOutput {
  const { id } = span.scope;
  const width = String(positionAt(source, written.end).line).length;
  let lastOffset = Infinity;
  let count = 0;
  const lineOf = (node: Node): SourceLine => {
    const { line } = positionAt(source, stepOffset(node));
    const starts = lineStarts(source);
    const text = source.text.slice(starts[line - 1], starts[line]).trim();
    return { line, width, source: cutText(text, LONGEST_IN_LINE) };
  };
  const isLatest = ({ line }: SourceLine): boolean => latest?.id === id && latest.line === line;
  return {
    count: () => count,
    forgetLine: () => void (latest = undefined),
    sharesLine: (left, right) => lineOf(left).line === lineOf(right).line,
    step(step) {
      const [line, offset] = [lineOf(step), stepOffset(step)];
      if (!isLatest(line) || offset <= lastOffset) reportInside(span, { event: 'line', ...line });
      count++;
      lastOffset = offset;
      latest = { id, line: line.line };
    },
    changes(cause, changes) {
      if (changes.length === 0) return;
      const line = lineOf(cause);
      const rows = changes.map(({ row }) => row);
      // The defaults of the traced function's parameters stand right under its opening line.
      if (cause === written)
        return reportInside(span, { event: 'change', ...line, rows, isResumed: false });
      const isResumed = !isLatest(line);
      reportInside(span, { event: 'change', ...line, rows, isResumed });
      if (isResumed) lastOffset = stepOffset(cause);
      latest = { id, line: line.line };
    },
    threw(step) {
      const line = lineOf(step);
      reportInside(span, { event: 'failed-line', ...line });
      lastOffset = Infinity;
      latest = { id, line: line.line };
    },
  };
}
