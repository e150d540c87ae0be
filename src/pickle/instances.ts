// Handles what an object's classes add to it: private fields, state that cannot be copied, and the
// save and restore hooks.
import { isNativeText, privateFieldsOf, runningText } from '../live/functions.js';
import { findProperty } from '../print/getters.js';
import { ownPrototype } from '../reflect/classes.js';
import { runtimeName } from '../reflect/description.js';
import type { Callable } from '../shared/callable.js';
import { functionInfoOf } from './closures.js';
import { RESTORE, SAVE, type TaggedNode } from './format.js';
import type { FunctionInfo } from './function-info.js';
import type { GraphBuilder } from './graph-builder.js';
import { referenceTo } from './references.js';

/** The facts that hold for every object with a given prototype. */
export interface PrototypeChainInfo {
  /** The classes that declare private instance members, base first. */
  readonly privateClasses: readonly { readonly fn: Callable; readonly fields: readonly string[] }[];
  /** The name of a built-in or package class in the chain whose state cannot be copied. */
  readonly uncopyableClass: string | undefined;
  /** Whether the chain has an ES5 class, whose constructor cannot be skipped on loading. */
  readonly hasEs5Constructor: boolean;
}

/** The built-in classes whose instances are fully described by a node's kind and properties. */
const COPYABLE_BUILT_INS =
  /^(?:Object|Function|Array|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|Symbol|\w*Error|DOMException|\w*Array|ArrayBuffer|DataView|(?:Fast)?Buffer|URL|URLSearchParams|EventEmitter|Stats(?:Base)?|(?:Async)?(?:Generator)?Function)$/;
/** Matches `#private` names in a class's text, and the helpers and WeakMaps they compile to. */
const PRIVATE_STATE_PATTERN =
  /(?:\bthis\.|[{;\s])#[\w$]+|__classPrivateField|__private(?:Get|Add)|\.set\(this\s*,/;
const HOOK_REMEDY =
  "Leave it out, or give the class around it save and restore hooks (see the package's docs/pickle.md)";

export function classOfPrototype(prototype: object): Callable | undefined {
  const constructor: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return ownPrototype(constructor) === prototype ? (constructor as Callable) : undefined;
}

export function analyzePrototypeChain(
  builder: GraphBuilder,
  start: object | null,
): PrototypeChainInfo {
  const privateClasses: { fn: Callable; fields: string[] }[] = [];
  let uncopyableClass: string | undefined;
  let hasEs5Constructor = false;
  for (let prototype = start; prototype; prototype = Object.getPrototypeOf(prototype)) {
    const fn = classOfPrototype(prototype);
    const info = fn && functionInfoOf(builder, fn);
    if (!info) uncopyableClass ??= uncopyableClassName(prototype, fn);
    hasEs5Constructor ||= info !== undefined && info.form !== 'class';
    const members = info?.privateNames.filter(({ isStatic }) => !isStatic) ?? [];
    if (members.length > 0) privateClasses.unshift({ fn: fn!, fields: privateFieldNames(members) });
  }
  return { privateClasses, uncopyableClass, hasEs5Constructor };
}

function privateFieldNames(members: FunctionInfo['privateNames']): string[] {
  return members.filter(({ isField }) => isField).map(({ name }) => name);
}

function uncopyableClassName(prototype: object, fn: Callable | undefined): string | undefined {
  if (!fn) {
    const next: unknown = Object.getOwnPropertyDescriptor(prototype, 'next')?.value;
    return typeof next === 'function' && isNativeText(runningText(next as Callable))
      ? 'iterator'
      : undefined;
  }
  const isPackage = /^(?:file|import):/.test(referenceTo(fn)?.module ?? '');
  const name = runtimeName(fn);
  const hasHiddenState = isPackage
    ? PRIVATE_STATE_PATTERN.test(runningText(fn))
    : !COPYABLE_BUILT_INS.test(name);
  return hasHiddenState ? name : undefined;
}

/**
 * Adds an instance's private fields to its node, or the state from its save hook. Returns true if
 * the hook was used, in which case the instance's properties must not be written.
 */
export function writeInstance(
  builder: GraphBuilder,
  value: object,
  node: TaggedNode,
  { privateClasses, uncopyableClass, hasEs5Constructor }: PrototypeChainInfo,
): boolean {
  if (uncopyableClass !== undefined)
    throw builder.cannotPickle(
      `it is an instance of ${uncopyableClass}, which holds state that cannot be copied`,
      HOOK_REMEDY,
    );
  const canStartEmpty = ['object', 'array', 'map', 'set', 'error'].includes(node.kind);
  const constructorToUse = privateClasses.at(-1)?.fn;
  if (constructorToUse && (hasEs5Constructor || !canStartEmpty))
    throw builder.cannotPickle(
      'it has private fields, and a base that cannot be constructed empty',
      HOOK_REMEDY,
    );
  if (constructorToUse) node.madeBy = builder.encode(constructorToUse, { label: 'class' });
  const save: unknown = findProperty(value, SAVE)?.value;
  if (typeof save === 'function') {
    if (typeof findProperty(value, RESTORE)?.value !== 'function')
      throw builder.cannotPickle('it has a save hook and no restore hook', 'Add that');
    node.state = builder.encode(Reflect.apply(save, value, []), { label: 'saved state' });
    return true;
  }
  const declared = privateClasses.flatMap(({ fn, fields }) => fields.map((name) => ({ fn, name })));
  if (declared.length === 0) return false;
  const actual = privateFieldsOf(value, builder.bridge).filter(([name]) =>
    declared.some((field) => field.name === name),
  );
  // The inspector does not say which class declares a field, so fields are paired by their order.
  if (actual.map(([name]) => name).join() !== declared.map(({ name }) => name).join()) {
    throw builder.cannotPickle(
      'its private fields are not those that its classes declare',
      HOOK_REMEDY,
    );
  }
  node.privates = declared.map(({ fn, name }, index) => [
    builder.encode(fn, { label: 'class' }),
    name,
    builder.encode(actual[index]![1], name),
  ]);
  return false;
}
