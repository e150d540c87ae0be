// Reads the signature text that `withSignature` is given, without ever evaluating it.
import type TypeScript from 'typescript';
import { primitiveOf } from './arguments.js';
import { labelOf } from './label.js';
import { type FunctionNode, nameOf, skipOuterExpressions, walk } from './nodes.js';
import { hasSyntaxError, type Node, parse, ts } from './parse.js';

/**
 * Parses text such as `(x, y = 1): number`. Returns `undefined` unless it is exactly one signature.
 */
export function parseSignature(text: string): FunctionNode | undefined {
  const tree = parse({ file: 'signature.ts', text: `function f${text}\n{}` });
  const [declaration, ...others] = tree.statements;
  if (!/^\s*[(<]/.test(text) || others.length > 0 || hasSyntaxError(tree)) return undefined;
  return declaration && ts.isFunctionDeclaration(declaration) ? declaration : undefined;
}

/** Whether a parameter has a default inside its pattern, as `{ a = 1 }` does. */
export function hasInnerDefault({ name }: TypeScript.ParameterDeclaration): boolean {
  let found = false;
  walk(name, (node) => {
    if (ts.isBindingElement(node) && node.initializer) found = true;
  });
  return found;
}

/**
 * A function that creates a new copy of a literal's value, or `undefined` for any other expression.
 */
export function literalFactory(expression: Node): (() => unknown) | undefined {
  const node = skipOuterExpressions(expression);
  const primitive = primitiveOf(node);
  if (primitive) return () => primitive.value;
  const number = /^-?(?:Infinity|NaN)$/.exec(labelOf(node));
  if (number) return () => Number(number[0]);
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf('/');
    return () => new RegExp(node.text.slice(1, end), node.text.slice(end + 1));
  }
  if (ts.isArrayLiteralExpression(node)) {
    const factories = node.elements.map(literalFactory);
    return factories.every(Boolean) ? () => factories.map((create) => create!()) : undefined;
  }
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const entries = node.properties.map((property) => ({
    key: nameOf(property.name),
    create: ts.isPropertyAssignment(property) ? literalFactory(property.initializer) : undefined,
  }));
  if (!entries.every(({ key, create }) => key !== undefined && key !== '__proto__' && create))
    return undefined;
  return () => Object.fromEntries(entries.map(({ key, create }) => [key, create!()]));
}
