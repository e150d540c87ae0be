import { types } from 'node:util';
import { withBridge } from '../live/bridge.js';
import { allFunctions } from '../live/functions.js';
import { escapeLine } from '../print/text.js';
import type { Callable, Class } from '../shared/callable.js';
import { invalidArgument, isUnsupported } from '../shared/errors.js';
import { runningName, writtenName } from './description.js';
import { innerFunctionOf } from './wrappers.js';

/** As a string, and in `console.log`, it is drawn as a tree. */
export interface ClassTree {
  readonly class: Class;
  readonly children: readonly ClassTree[];
  toString(): string;
}

/** A class and its bases, nearest first, without `Object`. */
export function ancestors(target: Class): Class[] {
  const prototypes = chainFrom(prototypeOfClass('ancestors', target)).slice(1);
  return [
    target,
    ...prototypes.flatMap((prototype) => classOf(prototype, chainFrom(target)) ?? []),
  ];
}

/** The classes that directly extend this one and are alive now, by name. */
export function subclasses(target: Class): Class[] {
  const prototype = prototypeOfClass('subclasses', target);
  return classesByBase().get(prototype) ?? [];
}

export function classTree(target: Class): ClassTree {
  prototypeOfClass('classTree', target);
  const children = classesByBase();
  const grow = (root: Class): ClassTree => {
    const tree = { class: root, children: (children.get(ownPrototype(root)!) ?? []).map(grow) };
    const drawn = { value: (): string => draw(tree).join('\n') };
    return Object.defineProperties(tree, {
      toString: drawn,
      [Symbol.for('nodejs.util.inspect.custom')]: drawn,
    });
  };
  return grow(target);
}

/** Every living class whose instances inherit from a prototype. */
export function descendantsOf(prototype: object | undefined): Class[] {
  const children = classesByBase();
  const found = [...(children.get(prototype!) ?? [])];
  for (const each of found) found.push(...(children.get(ownPrototype(each)!) ?? []));
  return found;
}

/** An object and all that it inherits from, short of what every object or function does. */
export function chainFrom(start: object): object[] {
  const chain = [start];
  for (
    let link = Object.getPrototypeOf(start);
    link && !isUniversal(link);
    link = Object.getPrototypeOf(link)
  ) {
    chain.push(link);
  }
  return chain;
}

/** Told by a method, not by identity, since a test runner's realm has prototypes of its own. */
function isUniversal(link: object): boolean {
  if (typeof link === 'function')
    return Object.hasOwn(link, 'apply') && !Object.hasOwn(link, 'prototype');
  return Object.getPrototypeOf(link) === null && Object.hasOwn(link, 'isPrototypeOf');
}

/** The class whose `prototype` this is. A `constructor` property is only a hint, as `hints` are. */
export function classOf(prototype: object, hints: readonly unknown[]): Class | undefined {
  const claimed: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  const fits = (candidate: unknown): candidate is Class => ownPrototype(candidate) === prototype;
  try {
    return [...hints, claimed].find(fits) ?? livingClasses().find(fits);
  } catch (error) {
    if (isUnsupported(error)) return undefined;
    throw error;
  }
}

export function ownPrototype(candidate: unknown): object | undefined {
  if (typeof candidate !== 'function') return undefined;
  const prototype: unknown = Object.getOwnPropertyDescriptor(candidate, 'prototype')?.value;
  return Object(prototype) === prototype ? (prototype as object) : undefined;
}

export function prototypeOfClass(apiName: string, target: unknown): object {
  const prototype = ownPrototype(target);
  if (!prototype) throw invalidArgument(apiName, target, 'a class');
  return prototype;
}

/** A wrapper shares its class's prototype, and is no class of its own. */
function livingClasses(): Class[] {
  const isClass = (fn: Callable): fn is Class =>
    ownPrototype(fn) !== undefined && !innerFunctionOf(fn) && !types.isGeneratorFunction(fn);
  return withBridge(allFunctions).filter(isClass);
}

function classesByBase(): Map<object, Class[]> {
  const groups = new Map<object, Class[]>();
  const byName = (left: Class, right: Class): number =>
    runningName(left) < runningName(right) ? -1 : 1;
  for (const each of livingClasses().sort(byName)) {
    const prototype = ownPrototype(each)!;
    if (types.isProxy(prototype)) continue;
    const base = Object.getPrototypeOf(prototype) as object;
    if (!groups.get(base)?.push(each)) groups.set(base, [each]);
  }
  return groups;
}

function draw({ class: root, children }: ClassTree): string[] {
  const branches = children.flatMap((child, index) => {
    const [first, below] = index === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return draw(child).map((line, row) => (row === 0 ? first : below) + line);
  });
  return [escapeLine(writtenName(root)), ...branches];
}
