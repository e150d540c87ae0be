// Pairs a declaration of the running text with the one that was written.
import { isUnknown } from '../shared/errors.js';
import { positionAt } from '../shared/position.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { nameOf, nodeAt, startOf } from '../syntax/nodes.js';
import { type Node, treeOf } from '../syntax/parse.js';
import type { Declaration } from '../syntax/scope.js';
import type { RunningPlace } from './running-place.js';
import { writtenAt, writtenNear } from './running.js';

/** The name in the source of a running declaration. `declared` holds the source's likely ones. */
export function originalNameOf(
  place: Omit<RunningPlace, 'position'>,
  running: Declaration,
  declared: readonly Declaration[],
): Node | undefined {
  return mappedName(place, running) ?? sameNameOnLine(place, running, declared);
}

/** The identifier in the original source that the name of a running declaration maps to. */
function mappedName(
  { script, ignoresMap }: Omit<RunningPlace, 'position'>,
  { name }: Declaration,
): Node | undefined {
  const location = writtenAt(script, startOf(name!), ignoresMap);
  if (isUnknown(location)) return undefined;
  const node = nodeAt(location.tree, location.offset);
  if ((node.parent as Declaration | undefined)?.name !== node) return undefined;
  // A source that may have been edited is trusted only if the two names match, apart from a suffix
  // that compilers add to avoid clashes, as in `total2` or `total_1`.
  const agrees =
    !location.origin.newer ||
    nameOf(name)!.replace(/_?\d+$/, '') === nameOf(node)?.replace(/_?\d+$/, '');
  return agrees ? node : undefined;
}

/**
 * For a map that gives only a declaration's line or statement: the one of `declared` that has the same
 * name on that line. The name proves nothing in minified code.
 */
function sameNameOnLine(
  { script }: Pick<RunningPlace, 'script'>,
  running: Declaration,
  declared: readonly Declaration[],
): Node | undefined {
  const offset = startOf(running.name!);
  const namesakes = declared.filter(({ name }) => nameOf(name) === nameOf(running.name));
  if (namesakes.length === 0 || isMinifiedAt(treeOf(running), offset)) return undefined;
  const location = writtenNear(script, offset);
  if (isUnknown(location)) return undefined;
  const [only, ...others] = namesakes.filter(
    (each) =>
      treeOf(each) === location.tree &&
      positionAt(location.source, startOf(each.name!)).line === location.origin.position.line,
  );
  return others.length === 0 ? only?.name : undefined;
}
