// What a minifier does to calls and frames, which a source map alone doesn't show.
import { offsetAt, positionAt } from '../shared/position.js';
import { followMaps, hasGeneratedCode } from '../source/originals.js';
import { hasNames, mappingAt } from '../source/source-map.js';
import type { Frame } from '../stack/frame.js';
import { type CallNode, callOfResult } from '../syntax/find-call.js';
import { mergeCandidatesOf } from '../syntax/minified.js';
import { startOf, withWrappers } from '../syntax/nodes.js';
import type { Node } from '../syntax/parse.js';
import type { Origin } from './origin.js';
import type { ParsedLocation } from './parsed-location.js';

/** Whether this call may also stand for another, of which no trace is left. */
export function mayBeMerged(
  { steps }: Origin,
  { source }: ParsedLocation,
  call: CallNode,
): boolean {
  if (steps.length === 0) return false;
  return mergeCandidatesOf(call).some((rival) => {
    const start = positionAt(source, startOf(rival));
    return !hasGeneratedCode(steps, { start, end: positionAt(source, rival.expression.end) });
  });
}

/** Terser maps both calls of `f(a)(b)` to `f`; the second has an entry at its own parenthesis. */
export function withinCallChain(
  { compiled, steps: [step] }: Origin,
  { offset }: ParsedLocation,
  call: CallNode,
): CallNode | undefined {
  const outer = callOfResult(call);
  if (!outer || !step || offset !== startOf(call)) return call;
  if (!compiled) return undefined;
  const { source, position } = compiled;
  const isOuter =
    source.text[offsetAt(source, position) ?? -1] === '(' &&
    mappingAt(step.map, position)?.generatedColumn === position.column;
  if (!isOuter) return call;
  return callOfResult(outer) ? undefined : outer;
}

/** Whether a function's body was moved into its caller, so that one frame stands for both. */
export function isInlined(
  frame: Frame,
  { compiled, steps }: Origin,
  { source }: ParsedLocation,
  written: Node,
): boolean {
  const line = frame.site?.getEnclosingLineNumber?.();
  const column = frame.site?.getEnclosingColumnNumber?.();
  // Without the running code to look at, any build that renames is taken to inline.
  if (!compiled) return steps.some(({ map }) => hasNames(map));
  if (!line || !column) return false;
  const start = followMaps(compiled.source, { line, column });
  const offset = start.source === source ? offsetAt(source, start.position) : undefined;
  // A map may have no entry for the function's first token, only for the name that it is given.
  const { parent } = withWrappers(written);
  const { pos, end } = 'initializer' in parent ? parent : written;
  return offset === undefined || offset < pos || offset >= end;
}
