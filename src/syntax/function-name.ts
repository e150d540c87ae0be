// Names functions as a reader of the source would, whatever name the engine gives them at run time.
import type TypeScript from 'typescript';
import { enclosingFunction, ownerOfThis } from './enclosing.js';
import { labelOf } from './label.js';
import {
  hasModifier,
  memberOf,
  nameOf,
  nodeAt,
  outermostExpression,
  skipOuterExpressions,
} from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';
import { resolvedValue, wrappedArgument } from './static-value.js';

const ANONYMOUS = '<anonymous>';

/** The name of the function that contains an offset, or `<module>` at the top level. */
export function functionNameAt(tree: Tree, offset: number): string {
  return enclosingName(nodeAt(tree, offset));
}

/** For a frame without a column: the function's name, if the whole line is inside one function. */
export function functionNameOnLine(tree: Tree, lineStart: number): string | undefined {
  const line = /.{0,1000}/y;
  line.lastIndex = lineStart;
  const tokens = [...line.exec(tree.text)![0].matchAll(/[\w$]+/g)];
  const names = new Set(tokens.map(({ index }) => functionNameAt(tree, lineStart + index)));
  return names.size === 1 ? [...names][0] : undefined;
}

/** The name of the function that contains a node, or `<module>` at the top level. */
export function enclosingName(node: Node): string {
  const owner = enclosingFunction(node);
  return owner ? functionName(owner) : '<module>';
}

/**
 * A function's name, such as `f`, `Cart.add` or `api.get`. An anonymous function is named after the
 * nearest named function around it, as in `f.<anonymous>`.
 */
export function functionName(node: Node): string {
  const name = declaredName(node);
  if (name !== undefined) return name;
  for (let outer = enclosingFunction(node); outer; outer = enclosingFunction(outer)) {
    const outerName = declaredName(outer);
    if (outerName !== undefined) return `${outerName}.${ANONYMOUS}`;
  }
  return ANONYMOUS;
}

/** The name that the source gives to a function, a class, a member or an object literal. */
function declaredName(node: Node): string | undefined {
  if (ts.isConstructorDeclaration(node)) return qualifiedName(node.parent, 'constructor');
  if (ts.isClassStaticBlockDeclaration(node)) return qualifiedName(node.parent, '<static>');
  if (ts.isClassElement(node) || ts.isPropertyAssignment(node)) {
    return qualifiedName(node.parent, keyText(node.name!));
  }
  const ownName = nameOf((node as TypeScript.NamedDeclaration).name);
  if (ownName !== undefined) return ownName;
  return hasModifier(node, ts.SyntaxKind.DefaultKeyword) ? 'default' : assignedName(node);
}

/** The name of the variable, property or export that an expression is the value of. */
function assignedName(expression: Node): string | undefined {
  const value = outermostExpression(expression);
  const { parent } = value;
  if (ts.isExportAssignment(parent)) return 'default';
  if (ts.isCallExpression(parent)) {
    return wrappedArgument(parent) === value ? assignedName(parent) : undefined;
  }
  if (ts.isBinaryExpression(parent)) {
    return parent.right === value && isAssigning(parent)
      ? assignmentTargetName(parent.left)
      : undefined;
  }
  if ((parent as { initializer?: Node }).initializer !== value) return undefined;
  if (ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent))
    return declaredName(parent);
  return nameOf((parent as TypeScript.NamedDeclaration).name);
}

function isAssigning({ operatorToken: { kind } }: TypeScript.BinaryExpression): boolean {
  return (
    kind === ts.SyntaxKind.EqualsToken ||
    kind === ts.SyntaxKind.BarBarEqualsToken ||
    kind === ts.SyntaxKind.AmpersandAmpersandEqualsToken ||
    kind === ts.SyntaxKind.QuestionQuestionEqualsToken
  );
}

/**
 * The name that assigning to an expression gives a function. `Cart.prototype.add` gives `Cart.add`
 * and `exports.ship` gives `ship`, to match the same code written with `class` and `export`.
 */
function assignmentTargetName(expression: Node): string | undefined {
  const target = skipOuterExpressions(expression);
  if (target.kind === ts.SyntaxKind.ThisKeyword) return nameOfThis(target);
  if (ts.isIdentifier(target)) return nameOf(target) === 'exports' ? undefined : nameOf(target);
  const member = memberOf(target);
  if (!member || labelOf(target) === 'module.exports') return undefined;
  const owner = assignmentTargetName(member.object);
  if (member.key === 'prototype') return owner;
  return owner === undefined ? member.key : `${owner}.${member.key}`;
}

function nameOfThis(node: Node): string | undefined {
  const owner = ownerOfThis(node);
  return owner && ts.isClassElement(owner) ? declaredName(owner.parent) : undefined;
}

function keyText(key: Node): string {
  const name = nameOf(key);
  if (name === undefined) return labelOf(key);
  return ts.isMemberName(key) || /^[A-Za-z_$][\w$]*$/.test(name) ? name : `[${labelOf(key)}]`;
}

function qualifiedName(container: Node, key: string): string {
  const owner = declaredName(container) ?? (ts.isClassLike(container) ? ANONYMOUS : undefined);
  if (owner === undefined) return key;
  return key.startsWith('[') ? owner + key : `${owner}.${key}`;
}

/**
 * The unqualified name of the function that an expression refers to, if the source shows which that
 * is. After `import { add as plus } from './cart'`, it is `add` for `plus`.
 */
export function targetName(expression: Node): string | undefined {
  const value = resolvedValue(expression);
  return value && 'written' in value ? unqualifiedName(functionName(value.written)) : undefined;
}

/** The part of a name after its last dot: `add` for `Cart.add`. */
export function unqualifiedName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}
