// What an object's classes mean for its journey: hidden state, private fields, and the hooks.
import { isNativeText, privateFieldsOf, runningText } from '../live/functions.js';
import { findProperty } from '../print/getters.js';
import { ownPrototype } from '../reflect/classes.js';
import { runningName } from '../reflect/description.js';
import type { Callable } from '../shared/callable.js';
import { blueprintFor } from './closures.js';
import type { Blueprint } from './code.js';
import { type Full, RESTORE, SAVE } from './format.js';
import { referenceTo } from './references.js';
import type { Walk } from './walk.js';

/** What holds for every object with one prototype. */
export interface Lineage {
  /** The classes that declare private instance members, base first. */
  readonly privateClasses: readonly { readonly fn: Callable; readonly fields: readonly string[] }[];
  /** A class of the runtime's or of a package's whose instances hold what can't be copied. */
  readonly opaque: string | undefined;
  /** Making an instance would run a constructor of the program's. */
  readonly runsCode: boolean;
}

/** The runtime's classes whose instances are no more than their kind and their properties. */
const TRANSPARENT =
  /^(?:Object|Function|Array|Map|Set|Date|RegExp|Number|String|Boolean|BigInt|Symbol|\w*Error|DOMException|\w*Array|ArrayBuffer|DataView|(?:Fast)?Buffer|URL|URLSearchParams|EventEmitter|Stats(?:Base)?|(?:Async)?(?:Generator)?Function)$/;
const KEEPS_PRIVATE =
  /(?:\bthis\.|[{;\s])#[\w$]+|__classPrivateField|__private(?:Get|Add)|\.set\(this\s*,/;
const HOOK_REMEDY =
  "Leave it out, or give the class around it save and restore hooks (see the package's docs/pickle.md)";

export function classOfPrototype(prototype: object): Callable | undefined {
  const constructor: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return ownPrototype(constructor) === prototype ? (constructor as Callable) : undefined;
}

export function lineageOf(walk: Walk, start: object | null): Lineage {
  const privateClasses: { fn: Callable; fields: string[] }[] = [];
  let opaque: string | undefined;
  let runsCode = false;
  for (let prototype = start; prototype; prototype = Object.getPrototypeOf(prototype)) {
    const fn = classOfPrototype(prototype);
    const blueprint = fn && blueprintFor(walk, fn);
    if (!blueprint) opaque ??= opaqueName(prototype, fn);
    runsCode ||= blueprint !== undefined && blueprint.form !== 'class';
    const members = blueprint?.privateNames.filter(({ isStatic }) => !isStatic) ?? [];
    if (members.length > 0) privateClasses.unshift({ fn: fn!, fields: fieldNames(members) });
  }
  return { privateClasses, opaque, runsCode };
}

function fieldNames(members: Blueprint['privateNames']): string[] {
  return members.filter(({ isField }) => isField).map(({ name }) => name);
}

function opaqueName(prototype: object, fn: Callable | undefined): string | undefined {
  if (!fn) {
    const next: unknown = Object.getOwnPropertyDescriptor(prototype, 'next')?.value;
    return typeof next === 'function' && isNativeText(runningText(next as Callable))
      ? 'iterator'
      : undefined;
  }
  const isPackage = /^(?:file|import):/.test(referenceTo(fn)?.module ?? '');
  const name = runningName(fn);
  return (isPackage ? KEEPS_PRIVATE.test(runningText(fn)) : !TRANSPARENT.test(name))
    ? name
    : undefined;
}

/** Adds to an instance's node how it is made and what it hides. Returns whether its hook has spoken for it. */
export function writeInstance(
  walk: Walk,
  value: object,
  node: Full,
  { privateClasses, opaque, runsCode }: Lineage,
): boolean {
  if (opaque !== undefined)
    throw walk.refusal(
      `it is an instance of ${opaque}, which holds state that cannot be copied`,
      HOOK_REMEDY,
    );
  const isBlank = ['object', 'array', 'map', 'set', 'error'].includes(node.kind);
  const maker = privateClasses.at(-1)?.fn;
  if (maker && (runsCode || !isBlank))
    throw walk.refusal(
      'it has private fields, and a base that cannot be constructed empty',
      HOOK_REMEDY,
    );
  if (maker) node.madeBy = walk.encode(maker, { words: 'class' });
  const save: unknown = findProperty(value, SAVE)?.value;
  if (typeof save === 'function') {
    if (typeof findProperty(value, RESTORE)?.value !== 'function')
      throw walk.refusal('it has a save hook and no restore hook', 'Add that');
    node.state = walk.encode(Reflect.apply(save, value, []), { words: 'saved state' });
    return true;
  }
  const declared = privateClasses.flatMap(({ fn, fields }) => fields.map((name) => ({ fn, name })));
  if (declared.length === 0) return false;
  const held = privateFieldsOf(value, walk.bridge).filter(([name]) =>
    declared.some((field) => field.name === name),
  );
  if (held.map(([name]) => name).join() !== declared.map(({ name }) => name).join()) {
    throw walk.refusal('its private fields are not those that its classes declare', HOOK_REMEDY);
  }
  node.privates = declared.map(({ fn, name }, index) => [
    walk.encode(fn, { words: 'class' }),
    name,
    walk.encode(held[index]![1], name),
  ]);
  return false;
}
