// Writes functions and classes, with the variables that they use.
import { promisify, types } from 'node:util';
import { isOwnFile } from '../callsite/own-code.js';
import {
  inspectFunction,
  isNativeText,
  privateFieldsOf,
  runningText,
  scopesOf,
  type Variables,
} from '../live/functions.js';
import { withUnavailableValuesOmitted } from '../live/pause.js';
import { scriptWithId } from '../live/scripts.js';
import { ownPrototype } from '../reflect/classes.js';
import { factoryCallOf } from '../reflect/wrapper-factories.js';
import { innerFunctionOf } from '../reflect/wrappers.js';
import type { Callable } from '../shared/callable.js';
import { pathOf } from '../source/files.js';
import { captureFrames } from '../stack/capture.js';
import { type Blueprint, blueprintOf } from './code.js';
import type { Full, Value } from './format.js';
import { idOf } from './identities.js';
import { indexModuleAt, packageFile, referenceTo } from './references.js';
import type { Walk } from './walk.js';

export interface Closure {
  readonly fn: Callable;
  readonly index: number;
  readonly node: Full;
  readonly blueprint: Blueprint;
  readonly scopes: readonly Variables[];
}

export function variableOf(
  { scopes }: Pick<Closure, 'scopes'>,
  name: string,
): { value: unknown } | undefined {
  const scope = scopes.find((variables) => variables.has(name));
  return scope && { value: scope.get(name) };
}

/** `undefined` for a function that is built in, or that a package exports. */
export function blueprintFor(walk: Walk, fn: Callable): Blueprint | undefined {
  const text = runningText(fn);
  if (referenceTo(fn) || isNativeText(text)) return undefined;
  const { location } = inspectFunction(fn, walk.bridge);
  const script = location && scriptWithId(location.scriptId);
  if (!script || script.url.startsWith('node:')) return undefined;
  indexModuleAt(script.url);
  if (isOwnFile(pathOf(script.url) ?? script.url)) return undefined;
  return referenceTo(fn) ? undefined : blueprintOf(fn, location, text);
}

/** The node of a function, less its variables; `undefined` if it has turned out to be a package's. */
export function writeFunction(walk: Walk, fn: Callable, closures: Closure[]): Full | undefined {
  const recipe = factoryCallOf(fn);
  const inner = innerFunctionOf(fn);
  const wraps = inner && walk.encode(inner, { words: 'wrapped function' });
  const from = (values: readonly unknown[], words: string): Value[] =>
    values.map((value) => walk.encode(value, { words }));
  if (recipe)
    return {
      kind: 'recipe',
      from: [recipe.maker, ...from(recipe.values(), 'wrapped function')],
      wraps,
    };
  const blueprint = blueprintFor(walk, fn);
  if (referenceTo(fn)) return undefined;
  if (!blueprint) {
    const { target, boundThis, boundArguments = [] } = inspectFunction(fn, walk.bridge);
    if (target)
      return {
        kind: 'bound',
        from: from([target, boundThis, ...boundArguments], 'bound value'),
        wraps,
      };
    const promisified = promisifiedBy(walk, fn);
    if (promisified)
      return { kind: 'recipe', from: ['promisify', ...from([promisified], 'wrapped function')] };
    throw walk.refusal(
      'it is a function that the runtime or whereami-ts made, and no module exports it',
      'Make it again at the receiver',
    );
  }
  if (isForeign(blueprint.url)) {
    throw walk.refusal(
      `it was made inside the package ${packageOf(blueprint.url)}, and would be parted from that package's own state`,
      'Make it at the receiver, inside the function that uses it',
    );
  }
  if (blueprint.obstacle) throw walk.refusal(...blueprint.obstacle);
  const node: Full = { kind: 'function', from: [], wraps };
  const needsScopes =
    blueprint.captures.length + blueprint.privateOwners.length + blueprint.fieldKeys.length > 0;
  const scopes = needsScopes ? withUnavailableValuesOmitted(() => scopesOf(fn, walk.bridge)) : [];
  const closure = { fn, index: walk.current, node, blueprint, scopes };
  closures.push(closure);
  if (blueprint.form === 'class') writeClass(walk, closure);
  else if (isOldClass(fn)) node.id = idOf(fn);
  return node;
}

/** A program may itself be installed as a package; that is the one whose code is dumping. */
function isForeign(url: string): boolean {
  const name = packageOf(url);
  return (
    name !== undefined &&
    !captureFrames(isForeign, 30).some(({ file }) => file && packageOf(file) === name)
  );
}

function packageOf(file: string): string | undefined {
  return /^file:((?:@[^/]+\/)?[^/]+)/.exec(packageFile(file) ?? '')?.[1];
}

function promisifiedBy(walk: Walk, fn: Callable): unknown {
  const isPromisified = Object.getOwnPropertyDescriptor(fn, promisify.custom)?.value === fn;
  return isPromisified
    ? variableOf({ scopes: scopesOf(fn, walk.bridge) }, 'original')?.value
    : undefined;
}

/** Whether a function is a closure of Node's own, such as the `toString` that it gives its errors. */
export function isMadeByNode(walk: Walk, fn: unknown): boolean {
  if (typeof fn !== 'function' || referenceTo(fn)) return false;
  const { location } = inspectFunction(fn as Callable, walk.bridge);
  return (
    location !== undefined && scriptWithId(location.scriptId)?.url.startsWith('node:') === true
  );
}

export function isOldClass(fn: Callable): boolean {
  const prototype = ownPrototype(fn);
  return (
    prototype !== undefined &&
    !innerFunctionOf(fn) &&
    !types.isGeneratorFunction(fn) &&
    Reflect.ownKeys(prototype).some((key) => key !== 'constructor')
  );
}

function writeClass(walk: Walk, closure: Closure): void {
  const { fn, node, blueprint } = closure;
  const base: unknown = blueprint.isDerived ? Object.getPrototypeOf(fn) : undefined;
  node.from = [
    walk.encode(base, { words: 'base class' }),
    ...blueprint.fieldKeys.map((text) =>
      walk.encode(fieldKey(walk, closure, text), { words: `key ${text}` }),
    ),
  ];
  // Only a loaded class can make an instance with private fields without running its constructor.
  node.id = idOf(fn, !hasPrivateInstances(walk, fn));
  const names = blueprint.privateNames
    .filter(({ isStatic, isField }) => isStatic && isField)
    .map(({ name }) => name);
  const fields =
    names.length > 0
      ? privateFieldsOf(fn, walk.bridge).filter(([name]) => names.includes(name))
      : [];
  if (fields.length > 0)
    node.privates = fields.map(([name, value]) => [[walk.current], name, walk.encode(value, name)]);
}

function hasPrivateInstances(walk: Walk, fn: unknown): boolean {
  const blueprint = typeof fn === 'function' ? blueprintFor(walk, fn as Callable) : undefined;
  return (
    blueprint !== undefined &&
    (blueprint.privateNames.length > 0 || hasPrivateInstances(walk, Object.getPrototypeOf(fn)))
  );
}

/** The key was computed when the class was made, and is known now only where that can't have changed. */
function fieldKey(walk: Walk, closure: Closure, text: string): unknown {
  const wellKnown: unknown = Object.getOwnPropertyDescriptor(
    Symbol,
    text.replace(/^Symbol\./, ''),
  )?.value;
  const key = text.startsWith('Symbol.') ? wellKnown : variableOf(closure, text)?.value;
  if (typeof key === 'symbol' || typeof key === 'string') return key;
  throw walk.refusal(
    `the key [${text}] of a field is not known any more`,
    'Assign that field in the constructor',
  );
}
