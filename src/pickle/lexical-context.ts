// Records what a function takes from the place where it was written, other than variables: an
// arrow's `this`, the object behind `super`, and the class whose private names it uses.
import { allFunctions, runningText } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import type { Callable } from '../shared/callable.js';
import { RESERVED_NAMES } from '../syntax/pickle/portable.js';
import type { BindingReader } from './bindings.js';
import { capturedVariable, type Closure, functionInfoOf } from './closures.js';
import type { FunctionInfo } from './function-info.js';
import type { GraphBuilder } from './graph-builder.js';

/**
 * Call this only when no queued value is left. The function's class is then usually among
 * `closures`, which saves a search of the heap.
 */
export function writeLexicalContext(
  builder: GraphBuilder,
  bindings: BindingReader,
  closure: Closure,
  closures: readonly Closure[],
): void {
  const { node, info } = closure;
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
    const value = hasEsModuleThis ? undefined : bindings.thisOf(closure);
    node.from = [builder.encode(value, { label: 'this' })];
  }
  if (info.usesSuper) {
    const home = findHomeObject(builder, bindings, closure, closures);
    node.super = builder.encode(Object.getPrototypeOf(home), { label: 'super' });
  }
}

/**
 * The function's home object, whose prototype `super` refers to: the class for a static member, its
 * prototype for any other member, or the object literal that the method was written in.
 */
function findHomeObject(
  builder: GraphBuilder,
  bindings: BindingReader,
  closure: Closure,
  closures: readonly Closure[],
): unknown {
  const { memberOf } = closure.info;
  const owner = nearestClass(builder, memberOf?.definitionId, closures);
  const isStatic = memberOf?.isStatic ?? false;
  if (owner) return isStatic ? owner : ownPrototype(owner);
  const canBeHome = (candidate: unknown): boolean =>
    isStatic
      ? typeof candidate === 'function' &&
        functionInfoOf(builder, candidate as Callable)?.definitionId === memberOf!.definitionId
      : typeof candidate === 'object';
  const bindingName = isStatic ? '.static_home_object' : '.home_object';
  return bindings.homeOf(closure, bindingName, canBeHome);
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
