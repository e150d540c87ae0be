import type TypeScript from 'typescript';
import { primitiveOf } from './arguments.js';
import { labelOf } from './label.js';
import { type FunctionNode, nameOf, textOf, unwrapped, walk } from './nodes.js';
import type { ParameterDetails, PatternKey } from './parameter-types.js';
import { hasSyntaxError, type Node, parse, ts } from './parse.js';

/** Without a `this` parameter, which is no argument. */
export function valueParameters(holder: FunctionNode): TypeScript.ParameterDeclaration[] {
  return holder.parameters.filter(({ name }) => nameOf(name) !== 'this');
}

export function parametersOf(holder: FunctionNode): ParameterDetails[] {
  return valueParameters(holder).map((parameter) => {
    const { name, dotDotDotToken, questionToken, initializer, type } = parameter;
    return {
      name: labelOf(name),
      kind: dotDotDotToken ? 'rest' : ts.isIdentifier(name) ? 'named' : 'destructured',
      optional: Boolean(dotDotDotToken ?? questionToken ?? initializer),
      default: initializer && textOf(initializer),
      type: type && textOf(type),
      written: writtenForm(parameter),
      keys: ts.isObjectBindingPattern(name) ? keysOf(name, type) : undefined,
    };
  });
}

export function returnTypeOf({
  type,
}: FunctionNode): { text: string; written: string } | undefined {
  return type && { text: textOf(type), written: labelOf(type) };
}

/** On one line, without decorators and the modifiers of a parameter property. */
function writtenForm(parameter: TypeScript.ParameterDeclaration): string {
  const { name, dotDotDotToken, questionToken, initializer, type } = parameter;
  const head = `${dotDotDotToken ? '...' : ''}${labelOf(name)}${questionToken ? '?' : ''}`;
  return (
    head + (type ? `: ${labelOf(type)}` : '') + (initializer ? ` = ${labelOf(initializer)}` : '')
  );
}

function keysOf(pattern: TypeScript.ObjectBindingPattern, type: Node | undefined): PatternKey[] {
  return pattern.elements.map(({ propertyName, name, initializer, dotDotDotToken }) => {
    const key = dotDotDotToken ? undefined : nameOf(propertyName ?? name);
    return { key, required: key !== undefined && !initializer && isDemandedBy(type, key) };
  });
}

/** A type that is declared elsewhere may make any key optional. */
function isDemandedBy(type: Node | undefined, key: string): boolean {
  if (!type) return true;
  if (!ts.isTypeLiteralNode(type)) return false;
  return type.members.some((member) => nameOf(member.name) === key && !member.questionToken);
}

export function hasInnerDefault({ name }: TypeScript.ParameterDeclaration): boolean {
  let found = false;
  walk(
    name,
    (node) => void (found ||= ts.isBindingElement(node) && node.initializer !== undefined),
  );
  return found;
}

/** Reads `(x, y = 1): number`; `undefined` for any text that is more or less than that. */
export function parseSignature(text: string): FunctionNode | undefined {
  const tree = parse({ file: 'signature.ts', text: `function f${text}\n{}` });
  const [declaration, ...others] = tree.statements;
  if (!/^\s*[(<]/.test(text) || others.length > 0 || hasSyntaxError(tree)) return undefined;
  return declaration && ts.isFunctionDeclaration(declaration) ? declaration : undefined;
}

/** A function that makes a literal's value afresh; `undefined` if the node is no literal. */
export function literalMaker(expression: Node): (() => unknown) | undefined {
  const node = unwrapped(expression);
  const primitive = primitiveOf(node);
  if (primitive) return () => primitive.value;
  const number = /^-?(?:Infinity|NaN)$/.exec(labelOf(node));
  if (number) return () => Number(number[0]);
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf('/');
    return () => new RegExp(node.text.slice(1, end), node.text.slice(end + 1));
  }
  if (ts.isArrayLiteralExpression(node)) {
    const makers = node.elements.map(literalMaker);
    return makers.every(Boolean) ? () => makers.map((make) => make!()) : undefined;
  }
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const entries = node.properties.map((property) => ({
    key: nameOf(property.name),
    make: ts.isPropertyAssignment(property) ? literalMaker(property.initializer) : undefined,
  }));
  if (!entries.every(({ key, make }) => key !== undefined && key !== '__proto__' && make))
    return undefined;
  return () => Object.fromEntries(entries.map(({ key, make }) => [key, make!()]));
}
