// Records what a function takes from the place where it was written, other than variables: an
// arrow's `this`, the object behind `super`, and the class whose private names it uses.
import { allFunctions, runningText } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import type { Callable } from '../shared/callable.js';
import { RESERVED_NAMES } from '../syntax/pickle/portable.js';
import { capturedVariable, type Closure, functionInfoOf } from './closures.js';
import type { FunctionInfo } from './function-info.js';
import type { GraphBuilder } from './graph-builder.js';

/**
 * Call this only when no queued value is left. The function's class is then usually among
 * `closures`, which saves a search of the heap.
 */
export function writeLexicalContext(
  builder: GraphBuilder,
  closure: Closure,
  closures: readonly Closure[],
): void {
  const { node, info, fn } = closure;
  if (info.privateOwners.length > 1) {
    throw builder.cannotPickle(
      'it uses the private names of two classes, one inside the other',
      'Make one of the names public',
    );
  }
  const [owner] = info.privateOwners;
  if (owner)
    node.owner = builder.encode(findPrivateOwner(builder, closure, owner, closures), {
      label: 'class',
    });
  if (info.usesThis) {
    const hasEsModuleThis = info.atTopLevel && info.url.startsWith('file:');
    const candidates = hasEsModuleThis
      ? [undefined]
      : builder.findBinding(fn, 'this')?.candidates();
    if (candidates?.length !== 1)
      throw builder.cannotPickle("an arrow's `this` is not an object", 'Copy it to a variable');
    node.from = [builder.encode(candidates[0], { label: 'this' })];
  }
  if (info.usesSuper)
    node.super = builder.encode(Object.getPrototypeOf(findHomeObject(builder, closure, closures)), {
      label: 'super',
    });
}

/**
 * The function's home object, whose prototype `super` refers to: the class for a static member, its
 * prototype for any other member, or the object literal that the method was written in.
 */
function findHomeObject(
  builder: GraphBuilder,
  { fn, info: { memberOf } }: Closure,
  closures: readonly Closure[],
): unknown {
  const owner = nearestClass(builder, memberOf?.definitionId, closures);
  const isStatic = memberOf?.isStatic ?? false;
  if (owner && isStatic) return owner;
  const canBeHome = (candidate: unknown): boolean =>
    isStatic
      ? typeof candidate === 'function' &&
        functionInfoOf(builder, candidate as Callable)?.definitionId === memberOf!.definitionId
      : typeof candidate === 'object';
  const bindingName = isStatic ? '.static_home_object' : '.home_object';
  const home = owner
    ? ownPrototype(owner)
    : builder.findBinding(fn, bindingName)?.candidates().find(canBeHome);
  if (!home)
    throw builder.cannotPickle(
      'the object in which its `super` looks cannot be found',
      "Call the base's method by its name",
    );
  return home;
}

/**
 * Finds the class with this definition through which the current function was reached. One
 * definition can make many classes, as in a mixin, so the path to the function decides: the nearest
 * value on it that is such a class, its prototype or its instance.
 */
function nearestClass(
  builder: GraphBuilder,
  definitionId: string | undefined,
  closures: readonly Closure[],
): Callable | undefined {
  const candidates = closures
    .filter(({ info }) => info.form === 'class' && info.definitionId === definitionId)
    .map(({ fn }) => fn);
  if (candidates.length === 0) return undefined;
  for (const holder of builder.parentValues()) {
    const found = candidates.find(
      (candidate) =>
        holder === candidate ||
        holder === candidate.prototype ||
        Object.prototype.isPrototypeOf.call(candidate.prototype, holder as object),
    );
    if (found) return found;
  }
  return undefined;
}

/**
 * Finds the class whose private names a function uses: on the path to the function if possible, or
 * else on the heap, provided that only one living class has that definition.
 */
function findPrivateOwner(
  builder: GraphBuilder,
  closure: Closure,
  owner: FunctionInfo['privateOwners'][number],
  closures: readonly Closure[],
): unknown {
  const near =
    owner.definitionId === ''
      ? capturedVariable(closure, RESERVED_NAMES.owner)?.value
      : nearestClass(builder, owner.definitionId, closures);
  if (near) return near;
  const candidates = allFunctions(builder.bridge).filter(
    (fn) =>
      runningText(fn) === owner.text &&
      functionInfoOf(builder, fn)?.definitionId === owner.definitionId,
  );
  if (candidates.length === 1) return candidates[0];
  throw builder.cannotPickle(
    'it uses the private names of a class that cannot be found by itself',
    'Send an instance or the class with it',
  );
}
