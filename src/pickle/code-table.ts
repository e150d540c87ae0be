// Builds the graph's `code`, in which each function's portable text appears once.
import { applyEdits, RESERVED_NAMES } from '../syntax/pickle/portable.js';
import { storedSitesOf } from './call-sites.js';
import type { Closure } from './closures.js';
import type { CodeEntry } from './format.js';
import { groupBy } from './group-by.js';
import type { VariableUse } from './variables.js';

/**
 * Returns the code table, and sets each closure's `code` and `holds`. Closures of one definition
 * share an entry unless they differ in which variables they have, or which are boxed.
 */
export function buildCodeTable(
  closures: readonly Closure[],
  uses: readonly VariableUse[],
  includesSites: boolean,
): CodeEntry[] {
  const usesOf = new Map(
    groupBy(uses, ({ closure }) => closure).map((group) => [group[0]!.closure, group]),
  );
  const indexes = new Map<string, number>();
  const code: CodeEntry[] = [];
  for (const closure of closures) {
    const { node, info } = closure;
    const own = usesOf.get(closure) ?? [];
    const names = own.map(({ capture: { name } }) =>
      name === 'arguments' ? RESERVED_NAMES.arguments : name,
    );
    const variables = own.map(({ isBoxed }, index) => names[index] + (isBoxed ? '*' : ''));
    const key = `${info.definitionId}:${info.start}:${variables}`;
    if (!indexes.has(key)) {
      const edits = [
        ...info.edits,
        ...own.flatMap(({ isBoxed, capture }) => (isBoxed ? capture.boxEdits : [])),
      ];
      const { form, strict, description } = info;
      indexes.set(key, code.length);
      code.push({
        form,
        strict,
        names,
        text: applyEdits(info.text, info.start, edits),
        description,
        sites: includesSites && info.calls.length > 0 ? storedSitesOf(info, edits) : undefined,
      });
    }
    node.code = indexes.get(key);
    node.holds = own.map(({ encoded }) => encoded);
  }
  return code;
}
