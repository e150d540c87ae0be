import { isFunction } from './nodes.js';
import { type Node, ts } from './parse.js';

/**
 * The function, field initialiser or static block that runs a node. A decorator and a computed
 * key run outside the member that they are written on.
 */
export function enclosingFunction(node: Node): Node | undefined {
  for (let inner = node; inner.parent; inner = inner.parent) {
    const { parent } = inner;
    if (ts.isDecorator(inner) || ts.isComputedPropertyName(inner)) {
      return enclosingFunction(ts.isParameter(parent) ? parent.parent : parent);
    }
    if (isFunction(parent) || ts.isClassStaticBlockDeclaration(parent)) return parent;
    if (ts.isPropertyDeclaration(parent) && parent.initializer === inner) return parent;
  }
  return undefined;
}

/**
 * The function, field or static block that binds `this` at a node. Arrow functions don't bind it.
 */
export function ownerOfThis(node: Node): Node | undefined {
  let owner = enclosingFunction(node);
  while (owner && ts.isArrowFunction(owner)) owner = enclosingFunction(owner);
  return owner;
}
