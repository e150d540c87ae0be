import type TypeScript from 'typescript';
import type { Definition } from '../functions.js';
import { isFunction, nameOf, walk } from '../nodes.js';
import { type Node, ts } from '../parse.js';

type Binding = TypeScript.ParameterDeclaration | TypeScript.ArrayBindingElement;

/**
 * Arguments that a function's parameters take without running any code: no default is evaluated,
 * and no pattern fails. For `(a = next(), { b: [c] })` they are `[null, { b: [null] }]`.
 *
 * Returns `undefined` if there are none, as with a computed key, or if a call might not pause before
 * the body's first effect: a class or a generator, or a function that declares a class.
 */
export function inertArgumentsOf(definition: Definition): unknown[] | undefined {
  if (!isFunction(definition) || definition.asteriskToken) return undefined;
  return declaresClass(definition.body!) ? undefined : inertList(definition.parameters);
}

/** A class declaration is the one statement that runs code and has no place to pause before it. */
function declaresClass(body: Node): boolean {
  let found = false;
  walk(body, (node) => {
    found ||= ts.isClassDeclaration(node);
    return !found && !isFunction(node);
  });
  return found;
}

function inertList(bindings: readonly Binding[]): unknown[] | undefined {
  const values = bindings.map((binding) => {
    if (!('name' in binding)) return null;
    return binding.dotDotDotToken && !ts.isIdentifier(binding.name)
      ? undefined
      : inertValue(binding.name);
  });
  return values.includes(undefined) ? undefined : values;
}

function inertValue(name: TypeScript.BindingName): unknown {
  if (ts.isIdentifier(name)) return null;
  if (!ts.isObjectBindingPattern(name)) return inertList(name.elements);
  const object: Record<string, unknown> = Object.create(null);
  for (const element of name.elements) {
    const keyNode = element.propertyName ?? element.name;
    const key =
      ts.isIdentifier(keyNode) || ts.isStringLiteral(keyNode) ? nameOf(keyNode) : undefined;
    const value = inertValue(element.name);
    // A key that is read twice may have to fit two patterns.
    if (key === undefined || key in object || value === undefined) return undefined;
    object[key] = value;
  }
  return object;
}
