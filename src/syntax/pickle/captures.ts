// Finds what a function takes from the code around it: variables, `this`, `super`, private names.
import { ownerOfThis } from '../enclosing.js';
import { type CallNode, isCall } from '../find-call.js';
import type { Definition } from '../functions.js';
import { memberOf, nameOf, skipOuterExpressions, startOf, walk } from '../nodes.js';
import { type Node, ts } from '../parse.js';
import { findDeclaration, isVariableName } from '../scope.js';
import { type Capture, captureOf } from './free-variable.js';
import { privateNamesOf, RESERVED_NAMES, type TextEdit } from './portable.js';
import { type UnsupportedSyntax, unsupportedSyntaxAt } from './unsupported.js';

export interface CaptureAnalysis {
  readonly captures: readonly Capture[];
  /**
   * The edits that replace `import()`, `import.meta`, an outer `arguments` and an unused `this`.
   */
  readonly edits: readonly TextEdit[];
  /** Whether it uses the `this` of the code around it, as an arrow function can. */
  readonly usesThis: boolean;
  readonly usesSuper: boolean;
  /** The outer classes whose private names it uses; `undefined` for one outside the script. */
  readonly privateOwners: readonly (Node | undefined)[];
  readonly unsupportedSyntax: UnsupportedSyntax | undefined;
  /** For each of its calls, the offset that the engine gives to its frame, and that of its end. */
  readonly calls: readonly { readonly reportedAt: number; readonly end: number }[];
}

const ASYNC_HELPER = /^_*(?:awaiter|async|generator|asyncGenerator)\d*$/;

/**
 * Looks through the `kept` parts of a definition for what they take from outside it. `importMeta`
 * has the values to put in place of `import.meta`.
 *
 * For `(n) => { total += n * this.#rate; }` the result has one capture, `total`, which is assigned.
 * `usesThis` is true, and `privateOwners` holds the class that declares `#rate`.
 */
export function analyzeCaptures(
  definition: Definition,
  kept: readonly Node[],
  importMeta: Readonly<Record<string, string | undefined>>,
): CaptureAnalysis {
  const uses = new Map<string, Node[]>();
  const edits: TextEdit[] = [];
  const owners = new Set<Node | undefined>();
  const calls: CaptureAnalysis['calls'][number][] = [];
  const found = {
    usesThis: false,
    usesSuper: false,
    unsupportedSyntax: undefined as CaptureAnalysis['unsupportedSyntax'],
  };
  const isOutside = (node: Node | undefined): boolean =>
    !node || node.pos < definition.pos || node.end > definition.end;
  const replace = (node: Node, text: string): void =>
    void edits.push({ start: startOf(node), end: node.end, text });
  const visitName = (node: Node, name: string): void => {
    const declaration = findDeclaration(name, node);
    const isOwnName = declaration === definition && ts.isFunctionDeclaration(definition);
    if (!isOwnName && !isOutside(declaration)) return;
    if (name === 'arguments' && !declaration) {
      if (!isOutside(ownerOfThis(node))) return;
      replace(node, RESERVED_NAMES.arguments);
    }
    if (!uses.has(name)) uses.set(name, []);
    uses.get(name)!.push(node);
  };
  const visit = (node: Node): void => {
    found.unsupportedSyntax ??= unsupportedSyntaxAt(node, importMeta, isOutside);
    if (isCall(node)) calls.push({ reportedAt: reportedOffsetOf(node), end: node.end });
    if (ts.isIdentifier(node) && isVariableName(node) && !isReserved(nameOf(node)!))
      visitName(node, nameOf(node)!);
    else if (ts.isPrivateIdentifier(node)) owners.add(classDeclaringPrivateName(node));
    else if (node.kind === ts.SyntaxKind.ImportKeyword) replace(node, RESERVED_NAMES.import);
    else if (ts.isMetaProperty(node) && nameOf(node.name) === 'meta')
      replace(node, `(${JSON.stringify(importMeta)})`);
    else if (node.kind === ts.SyntaxKind.SuperKeyword) {
      const owner = ownerOfThis(node);
      found.usesSuper ||= owner === definition || isOutside(owner);
      found.usesThis ||= isOutside(owner);
    } else if (node.kind === ts.SyntaxKind.ThisKeyword && isOutside(ownerOfThis(node))) {
      if (isUnusedHelperThis(node)) replace(node, 'void 0');
      else found.usesThis = true;
    }
  };
  for (const part of kept) walk(part, visit);
  const captures = [...uses].map(([name, nodes]) => captureOf(name, nodes));
  return { ...found, captures, edits, calls, privateOwners: [...owners].filter(isOutside) };
}

/** V8 points at `new`, at the name that is called, or else at the opening parenthesis. */
function reportedOffsetOf(call: CallNode): number {
  if (ts.isNewExpression(call)) return startOf(call);
  const { expression } = call;
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  const isNamed = ts.isIdentifier(name) || name.kind === ts.SyntaxKind.SuperKeyword;
  return isNamed && !call.questionDotToken ? startOf(name) : call.arguments.pos - 1;
}

/**
 * These names occur in code that was loaded from a pickle, and the next load provides them again.
 */
function isReserved(name: string): boolean {
  return name === RESERVED_NAMES.restoring || name === RESERVED_NAMES.import;
}

function classDeclaringPrivateName(node: Node): Node | undefined {
  let owner: Node | undefined = node;
  while (owner && !privateNamesOf(owner).some(({ name }) => name === nameOf(node)))
    owner = owner.parent;
  return owner;
}

/**
 * Whether a `this` is only the first argument in a call such as `__awaiter(this, …)`. Compilers
 * pass it whether or not the async body uses it, and capturing it would pickle the whole object.
 */
function isUnusedHelperThis(node: Node): boolean {
  const call = node.parent;
  if (!ts.isCallExpression(call) || call.arguments[0] !== node) return false;
  const callee = skipOuterExpressions(call.expression);
  let count = 0;
  walk(call, (inner) => {
    if (inner.kind === ts.SyntaxKind.ThisKeyword) count++;
  });
  return count === 1 && ASYNC_HELPER.test(memberOf(callee)?.key ?? nameOf(callee) ?? '');
}
