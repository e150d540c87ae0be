import { invalidArgument } from '../shared/errors.js';
import { chainFrom, classOf, ownPrototype } from './classes.js';

type MemberKind = 'method' | 'field' | 'getter' | 'setter' | 'accessor';

export interface Member {
  readonly name: string | symbol;
  /** An `accessor` has both a getter and a setter. */
  readonly kind: MemberKind | `static ${MemberKind}`;
  /** The class that defines it; for a property that no class defines, the object that holds it. */
  readonly owner: object;
}

const OF_EVERY_FUNCTION: readonly PropertyKey[] = [
  'length',
  'name',
  'prototype',
  'arguments',
  'caller',
];

/**
 * What can be reached on an object, or on a class and its instances: nearest owner first, each
 * name once, without what every object has. No getter runs.
 */
export function members(target: object): Member[] {
  if (Object(target) !== target) throw invalidArgument('members', target, 'an object or a class');
  const holders = chainFrom(target);
  const prototype = ownPrototype(target);
  if (!prototype) {
    const isPrototype = Object.hasOwn(target, 'constructor');
    return list(holders, '', (holder) =>
      holder === target && !isPrototype ? holder : (classOf(holder, []) ?? holder),
    );
  }
  return [
    ...list(chainFrom(prototype), '', (holder) => classOf(holder, holders) ?? holder),
    ...list(holders, 'static ', (holder) => holder),
  ];
}

function list(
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

function isImplicit(
  holder: object,
  owner: object,
  name: PropertyKey,
  descriptor: PropertyDescriptor,
): boolean {
  if (typeof holder !== 'function') return name === 'constructor' && owner !== holder;
  return (
    OF_EVERY_FUNCTION.includes(name) &&
    !descriptor.enumerable &&
    memberKindOf(descriptor) === 'field'
  );
}

function memberKindOf({ get, set, value }: PropertyDescriptor): MemberKind {
  if (get) return set ? 'accessor' : 'getter';
  return set ? 'setter' : typeof value === 'function' ? 'method' : 'field';
}
