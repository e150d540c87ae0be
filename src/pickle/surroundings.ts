// What a function has from where it was written, besides variables: `this`, `super`, private names.
import { allFunctions, runningText } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import type { Callable } from '../shared/callable.js';
import { RESERVED } from '../syntax/pickle/portable.js';
import { blueprintFor, type Closure, variableOf } from './closures.js';
import type { Blueprint } from './code.js';
import type { Walk } from './walk.js';

/** Called once all that is near the function has been met, since its class is usually among that. */
export function writeSurroundings(
  walk: Walk,
  closure: Closure,
  closures: readonly Closure[],
): void {
  const { node, blueprint, fn } = closure;
  if (blueprint.privateOwners.length > 1) {
    throw walk.refusal(
      'it uses the private names of two classes, one inside the other',
      'Make one of the names public',
    );
  }
  const [owner] = blueprint.privateOwners;
  if (owner)
    node.owner = walk.encode(ownerClass(walk, closure, owner, closures), { words: 'class' });
  if (blueprint.usesThis) {
    const isModules = blueprint.atTopLevel && blueprint.url.startsWith('file:');
    const held = isModules ? [undefined] : walk.findSlot(fn, 'this')?.candidates();
    if (held?.length !== 1)
      throw walk.refusal("an arrow's `this` is not an object", 'Copy it to a variable');
    node.from = [walk.encode(held[0], { words: 'this' })];
  }
  if (blueprint.usesSuper)
    node.super = walk.encode(Object.getPrototypeOf(homeOf(walk, closure, closures)), {
      words: 'super',
    });
}

function homeOf(
  walk: Walk,
  { fn, blueprint: { memberOf } }: Closure,
  closures: readonly Closure[],
): unknown {
  const owner = nearestClass(walk, memberOf?.name, closures);
  const isStatic = memberOf?.isStatic ?? false;
  const fits = (candidate: unknown): boolean =>
    isStatic
      ? typeof candidate === 'function' &&
        blueprintFor(walk, candidate as Callable)?.name === memberOf!.name
      : typeof candidate === 'object';
  const home = owner
    ? isStatic
      ? owner
      : ownPrototype(owner)
    : walk
        .findSlot(fn, isStatic ? '.static_home_object' : '.home_object')
        ?.candidates()
        .find(fits);
  if (!home)
    throw walk.refusal(
      'the object in which its `super` looks cannot be found',
      "Call the base's method by its name",
    );
  return home;
}

/** The class with this text through which the current function was reached, or whose instance it was. */
function nearestClass(
  walk: Walk,
  name: string | undefined,
  closures: readonly Closure[],
): Callable | undefined {
  const twins = closures
    .filter(({ blueprint }) => blueprint.form === 'class' && blueprint.name === name)
    .map(({ fn }) => fn);
  if (twins.length === 0) return undefined;
  for (const holder of walk.holders()) {
    const found = twins.find(
      (twin) =>
        holder === twin ||
        holder === twin.prototype ||
        Object.prototype.isPrototypeOf.call(twin.prototype, holder as object),
    );
    if (found) return found;
  }
  return undefined;
}

function ownerClass(
  walk: Walk,
  closure: Closure,
  owner: Blueprint['privateOwners'][number],
  closures: readonly Closure[],
): unknown {
  const near =
    owner.name === ''
      ? variableOf(closure, RESERVED.owner)?.value
      : nearestClass(walk, owner.name, closures);
  if (near) return near;
  const twins = allFunctions(walk.bridge).filter(
    (fn) => runningText(fn) === owner.text && blueprintFor(walk, fn)?.name === owner.name,
  );
  if (twins.length === 1) return twins[0];
  throw walk.refusal(
    'it uses the private names of a class that cannot be found by itself',
    'Send an instance or the class with it',
  );
}
