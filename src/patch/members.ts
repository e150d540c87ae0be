import { ownPrototype, prototypeOfClass } from '../reflect/classes.js';
import { runningName } from '../reflect/description.js';
import { checkFunction } from '../reflect/wrappers.js';
import type { Callable, Class } from '../shared/callable.js';
import { checkChangeable, checkTarget, lookUp, propertyCell, refusal } from './properties.js';
import { applyAll, type Cell } from './undo-stack.js';
import { type Undo, undoHandle } from './undo.js';

type Receiver<Target> = Target extends abstract new (...values: never[]) => infer Instance
  ? Instance
  : Target;

/** Gives a method to one object, or to all instances of a class. */
export function addMethod<Target extends object>(
  target: Target,
  key: PropertyKey,
  method: (this: Receiver<Target>, ...values: never[]) => unknown,
): Undo {
  checkTarget('addMethod', target, key);
  const value: Callable = checkFunction('addMethod', method);
  const holder = ownPrototype(target) ?? target;
  checkChangeable(holder, key, true);
  const enumerable = Object.getOwnPropertyDescriptor(holder, key)?.enumerable ?? false;
  return undoHandle(
    applyAll([
      {
        cell: propertyCell(holder, key),
        after: { value, enumerable, writable: true, configurable: true },
      },
    ]),
  );
}

/** Takes a method from one object, or from a class. What it overrode shows again; an inherited one is hidden. */
export function removeMethod(target: object, key: PropertyKey): Undo {
  checkTarget('removeMethod', target, key);
  const prototype = ownPrototype(target);
  const holder = prototype && key in prototype ? prototype : target;
  const found = lookUp(holder, key);
  if (typeof (found?.value ?? found?.get ?? found?.set) !== 'function')
    throw refusal(key, 'there is no such method', 'Check its spelling');
  checkChangeable(holder, key, true);
  const hidden = { value: undefined, enumerable: false, writable: true, configurable: true };
  return undoHandle(
    applyAll([
      { cell: propertyCell(holder, key), after: Object.hasOwn(holder, key) ? undefined : hidden },
    ]),
  );
}

const BASE = Symbol('base');

/** Gives a class another base, for its statics and for its instances, old and new. */
export function rebase(target: Class, base: Class): Undo {
  const pairs = [
    [target, base],
    [prototypeOfClass('rebase', target), prototypeOfClass('rebase', base)],
  ] as const;
  const name = runningName(target);
  for (const [holder, after] of pairs) {
    if (holder === after || Object.prototype.isPrototypeOf.call(holder, after)) {
      throw refusal(
        name,
        `${runningName(base)} inherits from it, so the bases would form a cycle`,
        'Choose a base outside its subclasses',
      );
    }
    if (!Object.isExtensible(holder))
      throw refusal(name, 'it is frozen or sealed', 'Rebase a copy from copyClass');
  }
  return undoHandle(
    applyAll(pairs.map(([holder, after]) => ({ cell: baseCell(holder, name), after }))),
  );
}

function baseCell(holder: object, name: string): Cell<object | null> {
  return {
    holder,
    name: BASE,
    read: () => Object.getPrototypeOf(holder),
    write(base) {
      if (!Reflect.setPrototypeOf(holder, base))
        throw refusal(
          name,
          'it refuses this base',
          'Undo the changes to its bases in reverse order',
        );
    },
    isSame: Object.is,
  };
}
