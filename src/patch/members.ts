// Undoable changes other than replacing a function: adding a method, removing one, changing a base.
import { ownPrototype, prototypeOfClass } from '../reflect/classes.js';
import { runtimeName } from '../reflect/description.js';
import { checkFunction } from '../reflect/wrappers.js';
import type { Callable, Class } from '../shared/callable.js';
import { findDescriptor } from '../shared/properties.js';
import { cannotPatch, checkChangeable, checkTargetAndKey, propertyTarget } from './properties.js';
import { applyChanges, type ChangeTarget } from './undo-stack.js';
import { createUndo, type Undo } from './undo.js';

/** The type of `this` in a method that is added to `Target`: for a class, its instance. */
type MethodThis<Target> = Target extends abstract new (...values: never[]) => infer Instance
  ? Instance
  : Target;

/**
 * Adds a method to one object or, if `target` is a class, to all of its instances. The method is
 * not enumerable, unless it replaces an own property that was.
 *
 * @returns A handle that undoes the change.
 * @throws `CANNOT_PATCH` if the target is frozen, sealed or an ES module namespace, or the key is
 *   `#private` or not configurable.
 * @throws `INVALID_ARGUMENT` if an argument has the wrong type.
 * @example
 * class Cart {
 *   total = 3;
 * }
 * const added = addMethod(Cart, 'toString', function () {
 *   return `total ${this.total}`;
 * });
 * String(new Cart()); // 'total 3'
 * added.restore();
 */
export function addMethod<Target extends object>(
  target: Target,
  key: PropertyKey,
  method: (this: MethodThis<Target>, ...values: never[]) => unknown,
): Undo {
  checkTargetAndKey('addMethod', target, key);
  const value: Callable = checkFunction('addMethod', method);
  const holder = ownPrototype(target) ?? target;
  checkChangeable(holder, key, true);
  const enumerable = Object.getOwnPropertyDescriptor(holder, key)?.enumerable ?? false;
  return createUndo(
    applyChanges([
      {
        target: propertyTarget(holder, key),
        after: { value, enumerable, writable: true, configurable: true },
      },
    ]),
  );
}

/**
 * Removes a method or accessor from one object or from a class. An own method is deleted, so the
 * one that it overrode is visible again. An inherited method is hidden behind `undefined`.
 *
 * @returns A handle that undoes the change.
 * @throws `CANNOT_PATCH` if there is no such method, or the target does not allow the change.
 * @throws `INVALID_ARGUMENT` if an argument has the wrong type.
 * @example
 * class Cart {
 *   toString() {
 *     return 'a cart';
 *   }
 * }
 * const removed = removeMethod(Cart, 'toString');
 * String(new Cart()); // '[object Object]'
 * removed.restore();
 * String(new Cart()); // 'a cart'
 */
export function removeMethod(target: object, key: PropertyKey): Undo {
  checkTargetAndKey('removeMethod', target, key);
  const prototype = ownPrototype(target);
  const holder = prototype && key in prototype ? prototype : target;
  const found = findDescriptor(holder, key);
  if (typeof (found?.value ?? found?.get ?? found?.set) !== 'function')
    throw cannotPatch(key, 'there is no such method', 'Check its spelling');
  checkChangeable(holder, key, true);
  const hidden = { value: undefined, enumerable: false, writable: true, configurable: true };
  return createUndo(
    applyChanges([
      {
        target: propertyTarget(holder, key),
        after: Object.hasOwn(holder, key) ? undefined : hidden,
      },
    ]),
  );
}

/** The key of an object's prototype link in the undo stacks, which no property can have. */
const PROTOTYPE_KEY = Symbol('base');

/**
 * Changes the base of a class, for its statics and for its instances, including those that already
 * exist. A class that was written without `extends` still runs no base constructor.
 *
 * @returns A handle that undoes the change.
 * @throws `CANNOT_PATCH` if the class is frozen or sealed, or if the bases would form a cycle. An
 *   undo that would make a cycle throws it too.
 * @throws `INVALID_ARGUMENT` if either argument is not a class.
 * @example
 * class Disk {}
 * class Memory {}
 * class Store extends Disk {}
 * const store = new Store();
 * const rebased = rebase(Store, Memory);
 * store instanceof Memory; // true
 * rebased.restore();
 * store instanceof Disk; // true
 */
export function rebase(target: Class, base: Class): Undo {
  const pairs = [
    [target, base],
    [prototypeOfClass('rebase', target), prototypeOfClass('rebase', base)],
  ] as const;
  const name = runtimeName(target);
  for (const [holder, after] of pairs) {
    if (holder === after || Object.prototype.isPrototypeOf.call(holder, after)) {
      throw cannotPatch(
        name,
        `${runtimeName(base)} inherits from it, so the bases would form a cycle`,
        'Choose a base outside its subclasses',
      );
    }
    if (!Object.isExtensible(holder))
      throw cannotPatch(name, 'it is frozen or sealed', 'Rebase a copy from copyClass');
  }
  return createUndo(
    applyChanges(
      pairs.map(([holder, after]) => ({ target: prototypeTarget(holder, name), after })),
    ),
  );
}

function prototypeTarget(holder: object, name: string): ChangeTarget<object | null> {
  return {
    holder,
    name: PROTOTYPE_KEY,
    read: () => Object.getPrototypeOf(holder),
    write(base) {
      if (!Reflect.setPrototypeOf(holder, base))
        throw cannotPatch(
          name,
          'it refuses this base',
          'Undo the changes to its bases in reverse order',
        );
    },
    isSame: Object.is,
  };
}
