// Finds where a file loads whereami-ts/global, and where it names one of its globals.
import { GLOBAL_ENTRY } from '../../shared/globals.js';
import { ownGlobalName } from '../globals.js';
import { nameOf, walk } from '../nodes.js';
import { type Node, type Tree, ts } from '../parse.js';
import { markupExpressionAround } from './uses.js';

export interface GlobalReference {
  readonly node: Node;
  readonly name: string;
  /** It is also a key, as in `{ debug }`. */
  readonly isShorthand: boolean;
}

/** Each bare `debug` or `traced` that is the package's global, and can be replaced by an expression. */
export function globalReferencesOf(tree: Tree): GlobalReference[] {
  const references: GlobalReference[] = [];
  walk(tree, (node) => {
    const name = ts.isIdentifier(node) && isExpression(node) && ownGlobalName(node);
    if (name && markupExpressionAround(node)?.isEditable !== false) {
      references.push({ node, name, isShorthand: ts.isShorthandPropertyAssignment(node.parent) });
    }
    return !ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node);
  });
  return references;
}

/** The `debug` of `<debug />` and of `import log = debug.log` can only be a name. */
function isExpression(identifier: Node): boolean {
  const parent: Node & { tagName?: Node } = identifier.parent;
  return parent.tagName !== identifier && !ts.isQualifiedName(parent);
}

/** Each statement that is an `import` or a `require` of whereami-ts/global. */
export function globalEntryImportsOf(tree: Tree): Node[] {
  const statements: Node[] = [];
  walk(tree, (node) => {
    if (importedByStatement(node) === GLOBAL_ENTRY) statements.push(node);
  });
  return statements;
}

function importedByStatement(node: Node): string | undefined {
  if (ts.isImportDeclaration(node)) {
    return node.importClause ? undefined : nameOf(node.moduleSpecifier);
  }
  if (!ts.isExpressionStatement(node) || !ts.isCallExpression(node.expression)) return undefined;
  const { expression: callee, arguments: values } = node.expression;
  return nameOf(callee) === 'require' ? nameOf(values[0]) : undefined;
}
