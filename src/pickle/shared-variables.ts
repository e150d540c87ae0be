// Keeps variables shared between closures. Each closure normally gets its own copy of a variable.
// One that is assigned, and that several closures share, is stored in a box, `{ value }`, instead.
import type { BindingReader } from './bindings.js';
import type { GraphBuilder } from './graph-builder.js';
import { groupBy } from './group-by.js';
import type { VariableUse } from './variables.js';

/**
 * Puts each variable that is both assigned and shared into a box.
 *
 *     const counter = (n = 0) => ({ next: () => ++n, peek: () => n });
 *
 * In `[counter(), counter()]`, four closures use one declaration of `n`, and all see 0. Only the
 * engine can show that they form two pairs, and each pair gets its own box.
 */
export function boxSharedVariables(
  builder: GraphBuilder,
  bindings: BindingReader,
  uses: readonly VariableUse[],
): void {
  const byDeclaration = groupBy(
    uses,
    ({ closure, capture }) => `${closure.info.scriptId}:${capture.declaredAt}:${capture.name}`,
  );
  for (const sameDeclaration of byDeclaration) {
    if (!sameDeclaration.some(({ capture }) => capture.isAssigned)) continue;
    // Uses that see different values cannot share a variable, which often saves asking the engine.
    for (const sameValue of groupBy(sameDeclaration, ({ value }) => value)) {
      const { capture, closure } = sameValue[0]!;
      builder.current = closure.index;
      // A file's top level runs once, whereas evaluated code may run many times.
      const existsOnce = capture.isModuleLevel && /^(?:file:|\/|\w:)/.test(closure.info.url);
      const groups =
        sameValue.length === 1 || existsOnce ? [sameValue] : groupByScope(bindings, sameValue);
      for (const shared of groups) {
        putInBox(builder, [...shared, ...importersOf(builder, shared[0]!, uses)]);
      }
    }
  }
}

function groupByScope(bindings: BindingReader, uses: readonly VariableUse[]): VariableUse[][] {
  const closures = uses.map(({ closure }) => closure);
  const scopes = bindings.scopesOf(closures, uses[0]!.capture.name);
  return groupBy(uses, ({ closure }) => scopes.get(closure));
}

/**
 * The uses that read an exported variable through an ES import. An import has its own declaration
 * but is the same variable, so it belongs in the same box. Throws if a use may reach the variable
 * indirectly, where that cannot be proved.
 */
function importersOf(
  builder: GraphBuilder,
  { closure, capture, value }: VariableUse,
  uses: readonly VariableUse[],
): VariableUse[] {
  if (capture.exportedAs.length === 0) return [];
  return uses.filter((use) => {
    const { importedFrom } = use.capture;
    if (!importedFrom?.isLiveBinding) return false;
    const isDirect =
      importedFrom.path.length === 1 &&
      capture.exportedAs.includes(importedFrom.path[0]!) &&
      Object.is(use.value, value);
    const isThroughNamespace =
      importedFrom.path.length === 0 &&
      (use.capture.keys ?? capture.exportedAs).some((key) =>
        capture.exportedAs.includes(key as string),
      );
    const isSameModule =
      URL.canParse(importedFrom.module, use.closure.info.url) &&
      new URL(importedFrom.module, use.closure.info.url).href === closure.info.url;
    if (isDirect && isSameModule) return true;
    if (!isDirect && !isThroughNamespace) return false;
    throw builder.cannotPickle(
      `it assigns the export ${capture.name}, which another function may read through a re-export or a namespace`,
      'Import it by name from its own module, or keep it in an object',
    );
  });
}

function putInBox(builder: GraphBuilder, uses: readonly VariableUse[]): void {
  if (uses.length < 2) return;
  const box = builder.addSyntheticNode(
    { kind: 'object', prototype: null, properties: [['value', 'wec', uses[0]!.encoded]] },
    uses[0]!.capture.name,
  );
  for (const use of uses) Object.assign(use, { encoded: box, isBoxed: true });
}
