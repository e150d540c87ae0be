import { memoize } from '../shared/cache.js';
import { type CallNode, isCall } from './find-call.js';
import { enclosingFunction } from './function-name.js';
import { labelOf } from './label.js';
import { isFunction, startOf, walk } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';

/** People put white space after most of `,;={}`; a minifier, after next to none. */
const MOST_SPACED_SHARE = 0.15;
const FEWEST_JOINTS_IN_FILE = 3;
const FEWEST_JOINTS_IN_LINE = 40;
const SAMPLED_JOINTS = 1000;

/** Whether the file, or the line at an offset, is a minifier's work, with names that nobody typed. */
export function isMinifiedAt(tree: Tree, offset: number): boolean {
  const { text } = tree;
  const lineStart = text.lastIndexOf('\n', Math.max(0, offset - 1)) + 1;
  const next = text.indexOf('\n', offset);
  const lineEnd = lineStart + text.slice(lineStart, next < 0 ? undefined : next).trimEnd().length;
  return (
    isTight(tree, lineStart, lineEnd, FEWEST_JOINTS_IN_LINE) ||
    (isTight(tree, lineStart, lineEnd, 0) && isTightFile(tree))
  );
}

const isTightFile = memoize(
  (tree: Tree) => !hasLinePerStatement(tree) && isTight(tree, 0, tree.end, FEWEST_JOINTS_IN_FILE),
);

/** Even people who type no spaces start a new line for most statements. */
function hasLinePerStatement({ statements, text }: Tree): boolean {
  const later = statements.slice(1);
  const onOwnLine = later.filter((statement) =>
    text.slice(statement.pos, startOf(statement)).includes('\n'),
  );
  return onOwnLine.length >= Math.max(2, later.length / 2);
}

function isTight(tree: Tree, start: number, end: number, fewestJoints: number): boolean {
  const { text } = tree;
  const joints = new Set<number>();
  let spaced = 0;
  walk(tree, (node) => {
    if (node.end <= start || node.pos >= end || joints.size > SAMPLED_JOINTS) return false;
    const { pos } = node;
    const isJoint = pos > start && ',;={}'.includes(text[pos - 1]!) && !joints.has(pos);
    if (!isJoint || node.kind === ts.SyntaxKind.EndOfFileToken) return true;
    joints.add(pos);
    if (/\s/.test(text[pos] ?? '')) spaced++;
    return true;
  });
  return joints.size >= fewestJoints && spaced <= joints.size * MOST_SPACED_SHARE;
}

/**
 * The calls that a minifier could fold into this one, as it turns `if (c) f(a); else f(b)` into
 * `f(c ? a : b)`: those to the same callee in the other arms of the branches around it.
 */
export function mergeCandidatesOf(call: CallNode): CallNode[] {
  const owner = enclosingFunction(call);
  const callee = labelOf(call.expression);
  const rivals: CallNode[] = [];
  for (let node: Node = call; node.parent && node !== owner; node = node.parent) {
    for (const arm of otherArms(node)) {
      walk(arm, (inner) => {
        const isAlike = isCall(inner) && inner.arguments?.length === call.arguments?.length;
        if (isAlike && labelOf(inner.expression) === callee) rivals.push(inner);
        return !isFunction(inner);
      });
    }
  }
  return rivals;
}

function otherArms(node: Node): readonly Node[] {
  const { parent } = node;
  const without = (arms: readonly Node[]): Node[] =>
    arms.includes(node) ? arms.filter((arm) => arm !== node) : [];
  if (ts.isConditionalExpression(parent)) return without([parent.whenTrue, parent.whenFalse]);
  if (ts.isCaseBlock(parent)) return without(parent.clauses);
  if (ts.isIfStatement(parent) && parent.elseStatement) {
    return without([parent.thenStatement, parent.elseStatement]);
  }
  const { statements } = parent as { statements?: readonly Node[] };
  // What follows an `if` that leaves is its other arm.
  const first = statements?.findIndex(leavesEarly) ?? -1;
  if (!statements || first < 0 || statements.indexOf(node) < first) return [];
  const index = statements.indexOf(node);
  return statements.filter((other, at) =>
    at < index ? leavesEarly(other) : at > index && leavesEarly(node),
  );
}

function leavesEarly(statement: Node): boolean {
  if (!ts.isIfStatement(statement)) return false;
  const { thenStatement: arm } = statement;
  const last = ts.isBlock(arm) ? arm.statements.at(-1) : arm;
  return (
    last !== undefined &&
    (ts.isReturnStatement(last) || ts.isThrowStatement(last) || ts.isBreakOrContinueStatement(last))
  );
}
