import { ownerOfThis } from '../enclosing.js';
import { memberOf, nameOf, textOf } from '../nodes.js';
import { type Node, ts } from '../parse.js';

/** Syntax that ties a function to the place where it was written: what it is, and the remedy. */
export type UnsupportedSyntax = readonly [cause: string, remedy: string];

/**
 * Tells whether one node keeps its function from being pickled. `importMeta` has the keys of
 * `import.meta` that are supported, and `isOutside` tells whether a node lies outside the function.
 */
export function unsupportedSyntaxAt(
  node: Node,
  importMeta: object,
  isOutside: (node: Node | undefined) => boolean,
): UnsupportedSyntax | undefined {
  if (ts.isWithStatement(node))
    return ['a with statement hides which variables it uses', 'Name the object at each use'];
  if (ts.isMetaProperty(node)) {
    if (nameOf(node.name) === 'target') {
      if (!isOutside(ownerOfThis(node))) return undefined;
      return ['it uses the new.target of the function around it', 'Copy that to a variable'];
    }
    if ((memberOf(node.parent)?.key ?? '') in importMeta) return undefined;
    return [
      'it uses import.meta for more than its own path',
      'Copy the value to a variable outside it',
    ];
  }
  if (!ts.isCallExpression(node)) return undefined;
  const callee =
    node.expression.kind === ts.SyntaxKind.ImportKeyword ? 'import' : nameOf(node.expression);
  if (callee === 'eval')
    return [
      'a direct eval hides which variables it uses',
      'Use new Function, and pass the variables in',
    ];
  const [first] = node.arguments;
  const isRelative =
    first !== undefined && ts.isStringLiteralLike(first) && /^\.\.?\//.test(first.text);
  const loads = /^(?:import|require|__vi(?:te_ssr)?_dynamic_import__)$/.test(callee ?? '');
  return loads && isRelative
    ? [
        `it loads ${textOf(first)} when it runs, which the receiver need not have`,
        'Import that at the top of the module',
      ]
    : undefined;
}
