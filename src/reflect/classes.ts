import { types } from 'node:util';
import { withBridge } from '../live/bridge.js';
import { allFunctions } from '../live/functions.js';
import { escapeLine } from '../print/text.js';
import type { Callable, Class } from '../shared/callable.js';
import { invalidArgument, isUnsupported } from '../shared/errors.js';
import { originalName, runtimeName } from './description.js';
import { innerFunctionOf } from './wrappers.js';

/** A class and its subclasses, as `classTree` returns them. `console.log` draws it as a tree. */
export interface ClassTree {
  /** The class at this node of the tree. */
  readonly class: Class;
  /** A tree for each direct subclass, sorted by name. */
  readonly children: readonly ClassTree[];
  /** Draws the tree, with one class name on each line. */
  toString(): string;
}

/**
 * Lists a class and its base classes, nearest first, without `Object`.
 *
 * @throws `INVALID_ARGUMENT` if `target` is not a class.
 * @example
 * ```ts
 * class Animal {}
 * class Dog extends Animal {}
 * ancestors(Dog); // [Dog, Animal]
 * ```
 */
export function ancestors(target: Class): Class[] {
  const prototypes = prototypeChainOf(prototypeOfClass('ancestors', target)).slice(1);
  return [
    target,
    ...prototypes.flatMap((prototype) => classOf(prototype, prototypeChainOf(target)) ?? []),
  ];
}

/**
 * Lists the classes that directly extend `target`, sorted by name. It searches the heap, so it
 * finds every class that exists now, exported or not.
 *
 * @throws `INVALID_ARGUMENT` if `target` is not a class.
 * @throws `UNSUPPORTED_RUNTIME` on Bun and Deno.
 * @example
 * ```ts
 * class Animal {}
 * class Dog extends Animal {}
 * class Cat extends Animal {}
 * subclasses(Animal); // [Cat, Dog]
 * ```
 */
export function subclasses(target: Class): Class[] {
  const prototype = prototypeOfClass('subclasses', target);
  return classesByBase().get(prototype) ?? [];
}

/**
 * Builds the tree of all classes that extend `target`, directly or not, by searching the heap.
 *
 * @throws `INVALID_ARGUMENT` if `target` is not a class.
 * @throws `UNSUPPORTED_RUNTIME` on Bun and Deno.
 * @example
 * ```ts
 * class Animal {}
 * class Dog extends Animal {}
 * class Cat extends Animal {}
 * console.log(classTree(Animal));
 * // Animal
 * // ├─ Cat
 * // └─ Dog
 * ```
 */
export function classTree(target: Class): ClassTree {
  prototypeOfClass('classTree', target);
  const children = classesByBase();
  const buildTree = (root: Class): ClassTree => {
    const tree = {
      class: root,
      children: (children.get(ownPrototype(root)!) ?? []).map(buildTree),
    };
    const toText = { value: (): string => treeLines(tree).join('\n') };
    return Object.defineProperties(tree, {
      toString: toText,
      [Symbol.for('nodejs.util.inspect.custom')]: toText,
    });
  };
  return buildTree(target);
}

/** Every class on the heap whose instances inherit from `prototype`, at any depth. */
export function descendantsOf(prototype: object | undefined): Class[] {
  const children = classesByBase();
  const found = [...(children.get(prototype!) ?? [])];
  for (const each of found) found.push(...(children.get(ownPrototype(each)!) ?? []));
  return found;
}

/** An object and its prototype chain, without `Object.prototype` and `Function.prototype`. */
export function prototypeChainOf(start: object): object[] {
  const chain = [start];
  for (
    let current = Object.getPrototypeOf(start);
    current && !isRootPrototype(current);
    current = Object.getPrototypeOf(current)
  ) {
    chain.push(current);
  }
  return chain;
}

/**
 * Whether this is `Object.prototype` or `Function.prototype`. They are recognised by their methods
 * and not by identity, because a test runner's realm has its own copies.
 */
function isRootPrototype(current: object): boolean {
  if (typeof current === 'function')
    return Object.hasOwn(current, 'apply') && !Object.hasOwn(current, 'prototype');
  return Object.getPrototypeOf(current) === null && Object.hasOwn(current, 'isPrototypeOf');
}

/**
 * The class whose `prototype` is this object. It tries `hints`, then the object's `constructor`
 * property, which may be wrong or missing, and last a search of the heap.
 */
export function classOf(prototype: object, hints: readonly unknown[]): Class | undefined {
  const claimed: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  const ownsPrototype = (candidate: unknown): candidate is Class =>
    ownPrototype(candidate) === prototype;
  try {
    return [...hints, claimed].find(ownsPrototype) ?? classesOnHeap().find(ownsPrototype);
  } catch (error) {
    if (isUnsupported(error)) return undefined;
    throw error;
  }
}

/** A function's own `prototype` object, read without running a getter. */
export function ownPrototype(candidate: unknown): object | undefined {
  if (typeof candidate !== 'function') return undefined;
  const prototype: unknown = Object.getOwnPropertyDescriptor(candidate, 'prototype')?.value;
  return Object(prototype) === prototype ? (prototype as object) : undefined;
}

/** Like `ownPrototype`, but throws `INVALID_ARGUMENT`, naming `apiName`, if `target` has none. */
export function prototypeOfClass(apiName: string, target: unknown): object {
  const prototype = ownPrototype(target);
  if (!prototype) throw invalidArgument(apiName, target, 'a class');
  return prototype;
}

/**
 * Every class that exists now. Wrappers are left out, as they share the wrapped class's prototype.
 */
function classesOnHeap(): Class[] {
  const isClass = (fn: Callable): fn is Class =>
    ownPrototype(fn) !== undefined && !innerFunctionOf(fn) && !types.isGeneratorFunction(fn);
  return withBridge(allFunctions).filter(isClass);
}

/** The direct subclasses of each class, sorted by name and keyed by the base's prototype. */
function classesByBase(): Map<object, Class[]> {
  const groups = new Map<object, Class[]>();
  const byName = (left: Class, right: Class): number =>
    runtimeName(left) < runtimeName(right) ? -1 : 1;
  for (const each of classesOnHeap().sort(byName)) {
    const prototype = ownPrototype(each)!;
    if (types.isProxy(prototype)) continue;
    const base = Object.getPrototypeOf(prototype) as object;
    const siblings = groups.get(base);
    if (siblings) siblings.push(each);
    else groups.set(base, [each]);
  }
  return groups;
}

function treeLines({ class: root, children }: ClassTree): string[] {
  const branches = children.flatMap((child, index) => {
    const [first, below] = index === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return treeLines(child).map((line, row) => (row === 0 ? first : below) + line);
  });
  return [escapeLine(originalName(root)), ...branches];
}
