// Finds the places in a loaded script that are reached just before a line of its source runs.
import {
  entriesOfStep,
  locationsOfNode,
  type MappedScript,
  type StepLocation,
} from '../../callsite/step-locations.js';
import type { Session } from '../../live/session.js';
import { mayHaveDebugger } from '../../live/throws.js';
import type { Unknown } from '../../shared/errors.js';
import { lineStarts, positionAt, type SourceText } from '../../shared/position.js';
import { enclosingFunction } from '../../syntax/enclosing.js';
import { findEarlyRead } from '../../syntax/initialization.js';
import { parse, treeOf } from '../../syntax/parse.js';
import { previousStepOf, stepOffset, stepsIn } from '../../syntax/steps.js';

/** How many lines away a statement is still offered in the place of a line that has none. */
const NEAR_LINES = 20;

/** The places, or why the line can't be watched. They are none if this script lacks the line's code. */
export function locationsOfLine(
  session: Session,
  mapped: MappedScript,
  source: SourceText,
  line: number,
): StepLocation[] | Unknown {
  const starts = lineStarts(source);
  const lineCount = starts.length - Number(starts.at(-1) === source.text.length);
  if (line > lineCount) return { reason: `the file has only ${lineCount} lines` };
  const [step] = stepsIn(parse(source), starts[line - 1]!, starts[line] ?? Infinity);
  if (!step) return { reason: `no statement starts on that line${nearestLines(source, line)}` };
  const entries = entriesOfStep(step, locationsOfNode(session, mapped, step, previousStepOf(step)));
  // Only a logpoint, which is used beside a debugger, gives a variable a value too early.
  const early = (mayHaveDebugger() ? entries : [])
    .map(({ running }) => findEarlyRead(enclosingFunction(running) ?? treeOf(running)))
    .find(Boolean);
  if (early === undefined) return entries;
  return {
    reason: `its function may read ${early} before its declaration, and beside a debugger, looking would keep that from throwing; declare it earlier`,
  };
}

/** `; try line 3 or 7`, or nothing if no statement is near. */
function nearestLines(source: SourceText, line: number): string {
  const starts = lineStarts(source);
  const [from, to] = [starts[line - NEAR_LINES] ?? 0, starts[line + NEAR_LINES] ?? Infinity];
  const lines = stepsIn(parse(source), from, to).map(
    (step) => positionAt(source, stepOffset(step)).line,
  );
  const nearest = [lines.findLast((other) => other < line), lines.find((other) => other > line)];
  const offered = nearest.filter((other) => other !== undefined).join(' or ');
  return offered && `; try line ${offered}`;
}
