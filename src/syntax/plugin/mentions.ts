// Narrows the search for uses of the package. Resolving a name takes the scopes around it, which is
// slow, while most of a file has no name that could lead to the package.
import { memoize } from '../../shared/cache.js';
import { PACKAGE_NAME } from '../../shared/package.js';
import { isFunction, nameOf, walk } from '../nodes.js';
import { componentOf, sourceOfTree, type Tree, ts } from '../parse.js';
import { bindingsOf, declarationsIn, isImport } from '../scope.js';
import { staticValue } from '../static-value.js';

/** A stretch of a text, in the terms that a node has for it. */
export interface TextRange {
  readonly pos: number;
  readonly end: number;
}

/** These reach the package with no declaration: its globals, and the calls that load a module. */
export const UNDECLARED_NAMES: ReadonlySet<string> = new Set([
  'debug',
  'traced',
  'require',
  'import',
]);
/** Each round follows the names through one more variable. */
const MAXIMUM_ROUNDS = 4;
const WORD_CHARACTER = /[\w$]/;

/**
 * Names of which each use of the package in a file spells at least one, or `undefined` if there is
 * no telling. After `import { createDebug as make } …; const log = make()`, they include `make` and
 * `log`. Scopes are ignored, so another variable of such a name costs a needless look.
 */
export const namesLeadingToPackage = memoize((tree: Tree): ReadonlySet<string> | undefined => {
  // A component's nodes are not nested as their text is.
  if (componentOf(tree) || mayEscapeNames(tree.text)) return undefined;
  const names = new Set([...UNDECLARED_NAMES, ...importedNamesOf(tree)]);
  for (let round = 0; round < MAXIMUM_ROUNDS; round++) {
    const count = names.size;
    const hasMention = mentionTest(tree.text, names);
    walk(tree, (node) => {
      if (!hasMention(node)) return false;
      if (ts.isVariableDeclaration(node) && node.initializer && !isFunction(node.initializer)) {
        for (const { name } of bindingsOf(node)) names.add(nameOf(name)!);
      }
      return !ts.isImportDeclaration(node);
    });
    if (names.size === count) return names;
  }
  return undefined;
});

/** Whether a name may be spelled with an escape, which a search of the text would miss. */
export function mayEscapeNames(text: string): boolean {
  return text.includes('\\u');
}

/** A test of whether a range of `text` holds one of the names as a whole word. */
export function mentionTest(text: string, names: Iterable<string>): (range: TextRange) => boolean {
  const offsets: number[] = [];
  for (const name of names) {
    for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
      if (!WORD_CHARACTER.test(text.charAt(at - 1) + text.charAt(at + name.length)))
        offsets.push(at);
    }
  }
  offsets.sort((left, right) => left - right);
  return ({ pos, end }) => {
    let low = 0;
    let high = offsets.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (offsets[middle]! < pos) low = middle + 1;
      else high = middle;
    }
    return low < offsets.length && offsets[low]! < end;
  };
}

/** The names that a file imports from the package, or from a module that its source can read. */
function importedNamesOf(tree: Tree): string[] {
  const { readImport } = sourceOfTree(tree);
  const names: string[] = [];
  for (const [name, declaration] of declarationsIn(tree)) {
    const value = isImport(declaration) ? staticValue(declaration) : undefined;
    if (!value || !('module' in value)) continue;
    if (value.module.includes(PACKAGE_NAME) || readImport?.(value.module)) names.push(name);
  }
  return names;
}
