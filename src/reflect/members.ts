import { invalidArgument } from '../shared/errors.js';
import { classOf, ownPrototype, prototypeChainOf } from './classes.js';

type MemberKind = 'method' | 'field' | 'getter' | 'setter' | 'accessor';

/** A property or method that `members` found. */
export interface Member {
  /** The property key. */
  readonly name: string | symbol;
  /** What sort of member it is. An `accessor` has both a getter and a setter. */
  readonly kind: MemberKind | `static ${MemberKind}`;
  /** The class that defines it; for a property that no class defines, the object that holds it. */
  readonly owner: object;
}

const BUILT_IN_FUNCTION_KEYS: readonly PropertyKey[] = [
  'length',
  'name',
  'prototype',
  'arguments',
  'caller',
];

/**
 * Lists the members of an object, or of a class and its instances, including inherited ones. No
 * getter runs.
 *
 * The nearest owner comes first, and an overridden member is listed once. The members of `Object`
 * and `#private` names are left out. Instance fields exist only on an instance, so pass one to see
 * them.
 *
 * @throws `INVALID_ARGUMENT` if `target` is a primitive.
 * @example
 * ```ts
 * class Animal {
 *   speak() {}
 * }
 * class Dog extends Animal {
 *   static breeds = 3;
 * }
 * members(Dog);
 * // [
 * //   { name: 'speak', kind: 'method', owner: Animal },
 * //   { name: 'breeds', kind: 'static field', owner: Dog },
 * // ]
 * ```
 */
export function members(target: object): Member[] {
  if (Object(target) !== target) throw invalidArgument('members', target, 'an object or a class');
  const holders = prototypeChainOf(target);
  const prototype = ownPrototype(target);
  if (!prototype) {
    const isPrototype = Object.hasOwn(target, 'constructor');
    return listMembers(holders, '', (holder) =>
      holder === target && !isPrototype ? holder : (classOf(holder, []) ?? holder),
    );
  }
  return [
    ...listMembers(prototypeChainOf(prototype), '', (holder) => classOf(holder, holders) ?? holder),
    ...listMembers(holders, 'static ', (holder) => holder),
  ];
}

function listMembers(
  holders: readonly object[],
  prefix: '' | 'static ',
  ownerOf: (holder: object) => object,
): Member[] {
  const found = new Map<string | symbol, Member>();
  for (const holder of holders) {
    const owner = ownerOf(holder);
    for (const name of Reflect.ownKeys(holder)) {
      const descriptor = Object.getOwnPropertyDescriptor(holder, name)!;
      if (found.has(name) || isImplicit(holder, owner, name, descriptor)) continue;
      found.set(name, { name, kind: `${prefix}${memberKindOf(descriptor)}`, owner });
    }
  }
  return [...found.values()];
}

/**
 * Whether the language itself added a property: a prototype's `constructor`, or a function's
 * `name`.
 */
function isImplicit(
  holder: object,
  owner: object,
  name: PropertyKey,
  descriptor: PropertyDescriptor,
): boolean {
  if (typeof holder !== 'function') return name === 'constructor' && owner !== holder;
  return (
    BUILT_IN_FUNCTION_KEYS.includes(name) &&
    !descriptor.enumerable &&
    memberKindOf(descriptor) === 'field'
  );
}

function memberKindOf({ get, set, value }: PropertyDescriptor): MemberKind {
  if (get) return set ? 'accessor' : 'getter';
  if (set) return 'setter';
  return typeof value === 'function' ? 'method' : 'field';
}
