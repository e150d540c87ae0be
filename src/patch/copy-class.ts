import { prototypeOfClass } from '../reflect/classes.js';
import { describeFunction, overrideDescription } from '../reflect/description.js';
import type { Class } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { forward } from '../shared/forward.js';

/**
 * Makes a sibling of a class: it has the same base, constructor and fields, and its own copy of
 * each method and static. Changing one class afterwards leaves the other as it was.
 *
 * Members are copied one level deep. Code that names the original class still means the original.
 *
 * @param name The `name` of the copy.
 * @param statics Static members to add to the copy, or to replace in it.
 * @throws `INVALID_ARGUMENT` if `original` is not a class, `name` is not a string, or `statics` is
 *   not an object.
 * @example
 * class Animal {
 *   static legs = 4;
 * }
 * const Bird = copyClass(Animal, 'Bird', { legs: 2 });
 * Bird.legs; // 2
 * Animal.legs; // 4
 * new Bird() instanceof Animal; // false
 */
export function copyClass<Original extends Class, Statics extends object = object>(
  original: Original,
  name: string,
  statics?: Statics,
): Original & Statics {
  const prototype = prototypeOfClass('copyClass', original);
  if (typeof name !== 'string') throw invalidArgument('copyClass', name, "the copy's name");
  if (statics !== undefined && Object(statics) !== statics)
    throw invalidArgument('copyClass', statics, 'an object of statics');
  const copy = class {
    constructor(...values: unknown[]) {
      return forward.whereamiConstruct(original, values, new.target) as object;
    }
  };
  Object.setPrototypeOf(copy, Object.getPrototypeOf(original));
  Object.setPrototypeOf(copy.prototype, Object.getPrototypeOf(prototype));
  copyMembers(prototype, copy.prototype, ['constructor']);
  copyMembers(original, copy, ['prototype', 'arguments', 'caller']);
  Object.defineProperty(copy, 'name', { value: name, configurable: true });
  copyMembers(statics ?? {}, copy, ['prototype']);
  overrideDescription(copy, () => ({ ...describeFunction(original), name, isClass: true }));
  return copy as unknown as Original & Statics;
}

function copyMembers(from: object, to: object, skipped: readonly PropertyKey[]): void {
  for (const key of Reflect.ownKeys(from).filter((each) => !skipped.includes(each))) {
    Object.defineProperty(to, key, {
      ...Object.getOwnPropertyDescriptor(from, key),
      configurable: true,
    });
  }
}
