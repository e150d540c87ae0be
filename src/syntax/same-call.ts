// Compares compiled code with its source, to tell whether the source was edited after the build.
import { primitiveOf } from './arguments.js';
import type { CallNode } from './find-call.js';
import { memberOf, nameOf, skipOuterExpressions } from './nodes.js';
import { type Node, ts } from './parse.js';

/** The objects through which compilers reach a module's imports and exports. */
const MODULE_OBJECT =
  /^(?:exports|import_\w+|\w+_\d+|_[a-z]\w*|\w+__WEBPACK_IMPORTED_MODULE_\d+__|__vi(?:te_ssr)?_import_\d+__)$/;

/**
 * Whether a compiled call has the same arguments as a source call, ignoring types, white space and
 * how imports are accessed. For example, `f(config_1.limit, n)` matches `f(limit, n as number)`.
 */
export function hasSameArguments(compiled: CallNode, source: CallNode): boolean {
  return areSame(compiled.arguments ?? [], source.arguments ?? []);
}

/** Whether two lists of nodes match one for one, in the way that `hasSameArguments` describes. */
export function areSame(compiled: readonly Node[], source: readonly Node[]): boolean {
  return (
    compiled.length === source.length &&
    compiled.every((node, index) =>
      isSameNode(skipOuterExpressions(node), skipOuterExpressions(source[index]!)),
    )
  );
}

function isSameNode(compiled: Node, source: Node): boolean {
  const member = memberOf(compiled);
  if (member && ts.isIdentifier(source)) {
    return member.key === nameOf(source) && MODULE_OBJECT.test(nameOf(member.object) ?? '');
  }
  const literal = primitiveOf(source);
  if (literal) return Object.is(primitiveOf(compiled)?.value, literal.value);
  return (
    compiled.kind === source.kind &&
    detailOf(compiled) === detailOf(source) &&
    areSame(valueChildren(compiled), valueChildren(source))
  );
}

/** What a node holds besides its kind and its children. */
function detailOf(node: Node): unknown {
  const { text, operator } = node as { text?: string; operator?: number };
  return nameOf(node) ?? operator ?? text;
}

function valueChildren(node: Node): Node[] {
  const children: Node[] = [];
  ts.forEachChild(node, (child) => {
    if (!isErased(child)) children.push(child);
  });
  return children;
}

/** Whether a node is a type or a modifier that compiling removes. */
function isErased(node: Node): boolean {
  const kinds = ts.SyntaxKind;
  if (ts.isExpressionWithTypeArguments(node)) return false;
  const modifiers = [
    kinds.ExportKeyword,
    kinds.PublicKeyword,
    kinds.PrivateKeyword,
    kinds.ProtectedKeyword,
    kinds.ReadonlyKeyword,
    kinds.OverrideKeyword,
  ];
  return (
    ts.isTypeNode(node) ||
    ts.isTypeParameterDeclaration(node) ||
    modifiers.includes(node.kind) ||
    (node.kind === kinds.QuestionToken && ts.isParameter(node.parent))
  );
}
