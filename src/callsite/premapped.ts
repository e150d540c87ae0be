// Origins for frames that a runner or the runtime has already taken through a source map.
import { isUnknown } from '../shared/errors.js';
import { PACKAGE_NAME } from '../shared/package.js';
import { offsetAt, type Position, positionAt } from '../shared/position.js';
import type { DiskFile } from '../source/files.js';
import type { MapStep } from '../source/originals.js';
import { generatedRanges } from '../source/source-map.js';
import {
  callAt,
  type CallNode,
  callsNamedIn,
  invocationOf,
  nameOffset,
} from '../syntax/find-call.js';
import { startOf } from '../syntax/nodes.js';
import { parse } from '../syntax/parse.js';
import { staticValue } from '../syntax/static-value.js';
import type { Origin } from './compiled.js';
import { parseCallAt } from './parsed-location.js';

/**
 * Whether an origin is at the only call of this package in its file, apart from `configure`. However
 * rough the map is, there is then no other call that it could have been taken for.
 */
export function isAtOnlyOwnCall({ source, position }: Origin): boolean {
  const location = isUnknown(source) ? undefined : parseCallAt(source, position);
  const call = location && callAt(location.tree, location.offset);
  if (!call || !isOwnCall(call)) return false;
  return callsNamedIn(location.tree, 0, Infinity).filter(isOwnCall).length === 1;
}

function isOwnCall(call: CallNode): boolean {
  const value = staticValue(invocationOf(call).callee);
  return (
    !!value && 'module' in value && value.module === PACKAGE_NAME && value.path[0] !== 'configure'
  );
}

/**
 * The position of the running call in a built file, given where the file's map led from it. Bun and
 * Deno report only that. It is `undefined` unless exactly one call of the file is mapped there.
 */
export function unmapCall(script: DiskFile, step: MapStep, mapped: Position): Position | undefined {
  const target = { start: mapped, end: { line: mapped.line, column: mapped.column + 1 } };
  const calls = callsNamedIn(parse(script), 0, Infinity);
  const offsets = new Map<CallNode, number>();
  for (const range of generatedRanges(step.map, step.source, [target])) {
    const start = offsetAt(script, range.start) ?? Infinity;
    const end =
      offsetAt(script, range.end) ??
      offsetAt(script, { line: range.end.line + 1, column: 1 }) ??
      Infinity;
    for (const call of calls) {
      if (call.end <= start || call.pos >= end) continue;
      // An engine reports a call at its start if it is a `new`, at its name, or at its parenthesis.
      const isNew = call.pos < call.expression.pos;
      const reported = [isNew ? startOf(call) : nameOffset(call), call.expression.end];
      const offset = reported.find((each) => each >= start && each < end);
      if (offset !== undefined && !offsets.has(call)) offsets.set(call, offset);
    }
  }
  return offsets.size === 1 ? positionAt(script, [...offsets.values()][0]!) : undefined;
}
