// Detects where a minifier has merged calls or inlined functions, which makes a mapped position
// misleading even though the source map is correct.
import { offsetAt, positionAt } from '../shared/position.js';
import { runtime } from '../shared/runtime.js';
import { followMaps, hasGeneratedCode } from '../source/originals.js';
import { hasNames, mappingAt } from '../source/source-map.js';
import type { Frame } from '../stack/frame.js';
import { type CallNode, callOfResult } from '../syntax/find-call.js';
import { mergeCandidatesOf } from '../syntax/merge-candidates.js';
import { outermostExpression, startOf } from '../syntax/nodes.js';
import type { Node } from '../syntax/parse.js';
import type { Origin } from './compiled.js';
import type { ParsedLocation } from './parsed-location.js';

/**
 * Whether the running call may really be another call of the source. A minifier turns `if (c) f(a);
 * else f(b)` into `f(c ? a : b)` and maps it to one of the two. The sign of this is a similar call
 * in another branch for which the map has no generated code.
 */
export function mayBeMerged(
  { steps }: Origin,
  { source }: ParsedLocation,
  call: CallNode,
): boolean {
  if (steps.length === 0) return false;
  return mergeCandidatesOf(call).some((candidate) => {
    const start = positionAt(source, startOf(candidate));
    return !hasGeneratedCode(steps, { start, end: positionAt(source, candidate.expression.end) });
  });
}

/**
 * Picks the running call in a chain such as `f(a)(b)`, where Terser maps both calls to `f`.
 *
 * `call` is the inner call, `f(a)`. If the compiled position is a `(` with a mapping of its own,
 * the outer call is running, and the result is `f(a)(b)`; otherwise it is `call`. The result is
 * `undefined` where the calls can't be told apart: without the compiled text, or among the later
 * calls of `f(a)(b)(c)`.
 */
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

/**
 * Whether a minifier moved the body of `enclosing` into its caller, so that one frame covers both.
 * It did if the start of the running function maps to somewhere outside `enclosing`.
 */
export function isInlined(
  frame: Frame,
  { compiled, steps }: Origin,
  { source }: ParsedLocation,
  enclosing: Node,
): boolean {
  const line = frame.site?.getEnclosingLineNumber?.();
  const column = frame.site?.getEnclosingColumnNumber?.();
  // Without the compiled text and V8's own positions there is no way to check, so any build that renames variables is
  // assumed to inline too.
  if (!compiled || runtime !== 'Node') return steps.some(({ map }) => hasNames(map));
  if (!line || !column || !compiled.isBuilt) return false;
  const start = followMaps(compiled.source, { line, column });
  const offset = start.source === source ? offsetAt(source, start.position) : undefined;
  // In `const f = () => {}`, a map may have a mapping only for the name `f`, and none for the arrow.
  const { parent } = outermostExpression(enclosing);
  const { pos, end } = 'initializer' in parent ? parent : enclosing;
  return offset === undefined || offset < pos || offset >= end;
}
