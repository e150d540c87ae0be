import type TypeScript from 'typescript';
import { labelOf } from './label.js';
import { isFunction, type FunctionNode, nameOf, textOf } from './nodes.js';
import type { ParameterDetails, PatternKey } from './parameter-types.js';
import { type Node, ts } from './parse.js';

/** A function's parameters without TypeScript's `this` parameter, which takes no argument. */
export function valueParameters(fn: FunctionNode): TypeScript.ParameterDeclaration[] {
  return fn.parameters.filter(({ name }) => nameOf(name) !== 'this');
}

export function parametersOf(fn: FunctionNode): ParameterDetails[] {
  return valueParameters(fn).map((parameter) => {
    const { name, dotDotDotToken, questionToken, initializer, type } = parameter;
    return {
      name: labelOf(name),
      kind: parameterKindOf(parameter),
      optional: Boolean(dotDotDotToken ?? questionToken ?? initializer),
      default: initializer && textOf(initializer),
      type: type && textOf(type),
      written: parameterText(parameter),
      keys: ts.isObjectBindingPattern(name) ? patternKeysOf(name, type) : undefined,
    };
  });
}

function parameterKindOf({
  name,
  dotDotDotToken,
}: TypeScript.ParameterDeclaration): ParameterDetails['kind'] {
  if (dotDotDotToken) return 'rest';
  return ts.isIdentifier(name) ? 'named' : 'destructured';
}

export function returnTypeOf({
  type,
}: FunctionNode): { text: string; written: string } | undefined {
  return type && { text: textOf(type), written: labelOf(type) };
}

/** A parameter's text on one line, without decorators or modifiers such as `private`. */
function parameterText(parameter: TypeScript.ParameterDeclaration): string {
  const { name, dotDotDotToken, questionToken, initializer, type } = parameter;
  const head = `${dotDotDotToken ? '...' : ''}${labelOf(name)}${questionToken ? '?' : ''}`;
  return (
    head + (type ? `: ${labelOf(type)}` : '') + (initializer ? ` = ${labelOf(initializer)}` : '')
  );
}

function patternKeysOf(
  pattern: TypeScript.ObjectBindingPattern,
  type: Node | undefined,
): PatternKey[] {
  return pattern.elements.map(({ propertyName, name, initializer, dotDotDotToken }) => {
    const key = dotDotDotToken ? undefined : nameOf(propertyName ?? name);
    return { key, required: key !== undefined && !initializer && isRequiredByType(type, key) };
  });
}

/**
 * Whether a pattern's type requires a key. A type declared elsewhere might not, so it gives false.
 */
function isRequiredByType(type: Node | undefined, key: string): boolean {
  if (!type) return true;
  if (!ts.isTypeLiteralNode(type)) return false;
  return type.members.some((member) => nameOf(member.name) === key && !member.questionToken);
}

/** Whether each parameter is a plain name, without a default and without `...`. */
export function hasSimpleParameters(fn: Node): boolean {
  const isSimple = ({
    name,
    initializer,
    dotDotDotToken,
  }: TypeScript.ParameterDeclaration): boolean =>
    ts.isIdentifier(name) && !initializer && !dotDotDotToken;
  return !isFunction(fn) || fn.parameters.every(isSimple);
}
