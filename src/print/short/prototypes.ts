// Reads an object's class and properties without running a user's getter or a proxy's trap.
import { findDescriptor, isObject } from '../../shared/properties.js';
import type { ShortPlatform } from './platform.js';

/** An object's prototypes, nearest first, up to the first proxy. */
export function prototypesOf({ types }: ShortPlatform, value: object): object[] {
  const chain: object[] = [];
  for (let link: object | null = value; link && !types.isProxy?.(link);) {
    chain.push(link);
    link = Object.getPrototypeOf(link) as object | null;
  }
  return chain.slice(1);
}

/** The value of a data property, own or inherited. */
export function dataOf({ types }: ShortPlatform, holder: unknown, key: PropertyKey): unknown {
  return isObject(holder) ? findDescriptor(holder, key, types.isProxy)?.value : undefined;
}

export function ownData(holder: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(holder, key)?.value;
}

/** The name of the class whose prototype this is. */
export function classNameOf(platform: ShortPlatform, prototype: object): unknown {
  return dataOf(platform, ownData(prototype, 'constructor'), 'name');
}

/**
 * The prototype of a web interface, of any realm and of jsdom too. It is known by its tag together
 * with one of its constants, as `Node` is by `ELEMENT_NODE`.
 */
export function findInterface(
  chain: readonly object[],
  tag: string,
  constant: string,
): object | undefined {
  return chain.find(
    (link) => ownData(link, Symbol.toStringTag) === tag && ownData(link, constant) === 1,
  );
}

/** A property of an instance of a built-in class. Only that class's getter runs, never a subclass's. */
export function readBuiltIn(
  platform: ShortPlatform,
  value: object,
  prototype: object,
  key: string,
): unknown {
  const getter = Object.getOwnPropertyDescriptor(prototype, key)?.get;
  try {
    return dataOf(platform, value, key) ?? getter?.call(value);
  } catch {
    // The object inherits from the class, but the class didn't construct it.
    return undefined;
  }
}
