// Decides whether a name that a file doesn't declare is a global of whereami-ts/global.
import { memoize } from '../shared/cache.js';
import { isGlobalName, isInstalledGlobal } from '../shared/globals.js';
import type { SourceText } from '../shared/position.js';
import { hasModifier, isFunction, memberOf, nameOf, walk } from './nodes.js';
import { componentOf, type Node, sourceOfTree, type Tree, treeOf, ts } from './parse.js';
import { findDeclaration, isVariableName, isWritten } from './scope.js';

/** The source of a program that is being built, and so can't be asked for its globals. */
export interface BuildSource extends SourceText {
  /** Whether the file's project loads whereami-ts/global. */
  readonly usesGlobals?: (() => boolean) | undefined;
}

const GLOBAL_OBJECT = /^(?:globalThis|window|self|global)$/;

/** `debug` or `traced`, if the node reads that global of this package, alone or as `window.debug`. */
export function ownGlobalName(node: Node): string | undefined {
  const name = globalNameOf(node);
  if (!name) return undefined;
  const { usesGlobals } = sourceOfTree(node) as BuildSource;
  if (!usesGlobals && !isInstalledGlobal(name)) return undefined;
  if (isInVueMarkup(node) || isEnumMember(name, node) || namesDefinedIn(treeOf(node)).has(name))
    return undefined;
  return !usesGlobals || usesGlobals() ? name : undefined;
}

/** The name of a global `debug` or `traced` that the node refers to, whoever has defined it. */
function globalNameOf(node: Node): 'debug' | 'traced' | undefined {
  const member = memberOf(node);
  const variable = member?.object ?? node;
  if (!ts.isIdentifier(variable)) return undefined;
  const name = member?.key ?? nameOf(variable);
  if (!isGlobalName(name) || (member && !GLOBAL_OBJECT.test(nameOf(variable)!))) return undefined;
  return isVariableName(variable) && !findDeclaration(nameOf(variable)!, variable)
    ? name
    : undefined;
}

/** A Vue template sees no globals. There, such a name is a prop or a property of the app. */
function isInVueMarkup(node: Node): boolean {
  if (!sourceOfTree(node).file.endsWith('.vue')) return false;
  const expressions = componentOf(treeOf(node))?.expressions ?? [];
  return expressions.some(({ start, end }) => start <= node.pos && node.end <= end);
}

/** In `enum Level { debug, lowest = debug }`, the second `debug` is the member. */
function isEnumMember(name: string, node: Node): boolean {
  let outer: Node | undefined = node;
  while (outer && !ts.isEnumDeclaration(outer)) outer = outer.parent;
  return outer?.members.some((member) => nameOf(member.name) === name) ?? false;
}

/**
 * The names to which a file gives a meaning of its own that `findDeclaration` doesn't see: by
 * assigning the global, or by a function whose scope is wider than it looks.
 */
const namesDefinedIn = memoize((tree: Tree): ReadonlySet<string> => {
  const names = new Set<string>();
  walk(tree, (node) => {
    const global = globalNameOf(node);
    if (global && isWritten(node)) names.add(global);
    const declared = nameOf((node as { name?: Node }).name);
    if (isGlobalName(declared) && hasWiderScope(node)) names.add(declared);
  });
  return names;
});

/**
 * A function may come from another script by `declare`, and outside strict mode one in a block is
 * visible after that block.
 */
function hasWiderScope(declaration: Node): boolean {
  if (!ts.isFunctionDeclaration(declaration)) return false;
  if (hasModifier(declaration, ts.SyntaxKind.DeclareKeyword)) return true;
  const { parent } = declaration;
  return parent.parent !== undefined && !isFunction(parent.parent);
}
