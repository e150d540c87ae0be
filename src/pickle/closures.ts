// Writes the nodes of functions and classes. Their variables are added by variables.ts, and their
// `this`, `super` and private names by lexical-context.ts.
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
import type { EncodedValue, TaggedNode } from './format.js';
import { type FunctionInfo, functionInfoAt } from './function-info.js';
import type { GraphBuilder } from './graph-builder.js';
import { stableIdOf } from './identities.js';
import { packageModuleName } from './packages.js';
import { indexEsModule, indexLazyBuiltins, referenceTo } from './references.js';

/** A function that is pickled by value, with its node and the scopes that it has captured. */
export interface Closure {
  readonly fn: Callable;
  readonly index: number;
  readonly node: TaggedNode;
  readonly info: FunctionInfo;
  readonly scopes: readonly Variables[];
}

/** Looks a name up in a closure's scopes. The value is wrapped, since it may be `undefined`. */
export function capturedVariable(
  { scopes }: Pick<Closure, 'scopes'>,
  name: string,
): { value: unknown } | undefined {
  const scope = scopes.find((variables) => variables.has(name));
  return scope && { value: scope.get(name) };
}

/**
 * Analyses a function that can be pickled as source. Returns `undefined` for one that is built in,
 * bound, part of Node or of whereami-ts, or exported by a package.
 */
export function functionInfoOf(builder: GraphBuilder, fn: Callable): FunctionInfo | undefined {
  const text = runningText(fn);
  if (referenceTo(fn) || isNativeText(text)) return undefined;
  const { location } = inspectFunction(fn, builder.bridge);
  const script = location && scriptWithId(location.scriptId);
  if (!script || script.url.startsWith('node:')) return undefined;
  indexEsModule(script.url);
  if (isOwnFile(pathOf(script.url) ?? script.url)) return undefined;
  return referenceTo(fn) ? undefined : functionInfoAt(fn, location, text);
}

/**
 * Returns the node of a function, without its variables, and adds a function that is stored as
 * source to `closures`. Returns `undefined` if the function turns out to be an export,
 * which for an ES module or a lazy built-in is known only once the function has been looked at.
 */
export function writeFunction(
  builder: GraphBuilder,
  fn: Callable,
  closures: Closure[],
): TaggedNode | undefined {
  const factoryCall = factoryCallOf(fn);
  const inner = innerFunctionOf(fn);
  const wraps = inner && builder.encode(inner, { label: 'wrapped function' });
  const from = (values: readonly unknown[], label: string): EncodedValue[] =>
    values.map((value) => builder.encode(value, { label }));
  // 'recipe' is the stored name for a factory call.
  if (factoryCall)
    return {
      kind: 'recipe',
      from: [factoryCall.kind, ...from(factoryCall.values(), 'wrapped function')],
      wraps,
    };
  const info = functionInfoOf(builder, fn);
  if (referenceTo(fn)) return undefined;
  if (!info) {
    const { target, boundThis, boundArguments = [] } = inspectFunction(fn, builder.bridge);
    if (target)
      return {
        kind: 'bound',
        from: from([target, boundThis, ...boundArguments], 'bound value'),
        wraps,
      };
    const promisified = promisifiedOriginal(builder, fn);
    if (promisified)
      return { kind: 'recipe', from: ['promisify', ...from([promisified], 'wrapped function')] };
    indexLazyBuiltins((value) => isMadeByNode(builder, value));
    if (referenceTo(fn)) return undefined;
    throw builder.cannotPickle(
      'it is a function that the runtime or whereami-ts made, and no module exports it',
      'Make it again at the receiver',
    );
  }
  if (isInOtherPackage(info.url)) {
    throw builder.cannotPickle(
      `it was made inside the package ${packageNameOf(info.url)}, and would be parted from that package's own state`,
      'Make it at the receiver, inside the function that uses it',
    );
  }
  if (info.unsupportedSyntax) throw builder.cannotPickle(...info.unsupportedSyntax);
  const node: TaggedNode = { kind: 'function', from: [], wraps };
  const needsScopes = info.captures.length + info.privateOwners.length + info.fieldKeys.length > 0;
  const scopes = needsScopes
    ? withUnavailableValuesOmitted(() => scopesOf(fn, builder.bridge))
    : [];
  const closure = { fn, index: builder.current, node, info, scopes };
  closures.push(closure);
  if (info.form === 'class') writeClass(builder, closure);
  else if (isEs5Class(fn)) node.id = stableIdOf(fn);
  return node;
}

/**
 * Whether a script belongs to a dependency. The program may itself be installed in `node_modules`,
 * so a package that is on the current stack counts as the program.
 */
function isInOtherPackage(url: string): boolean {
  const name = packageNameOf(url);
  return (
    name !== undefined &&
    !captureFrames(isInOtherPackage, 30).some(({ file }) => file && packageNameOf(file) === name)
  );
}

function packageNameOf(file: string): string | undefined {
  return /^file:((?:@[^/]+\/)?[^/]+)/.exec(packageModuleName(file) ?? '')?.[1];
}

/** The function that `util.promisify` wrapped, which Node keeps in the variable `original`. */
function promisifiedOriginal(builder: GraphBuilder, fn: Callable): unknown {
  const isPromisified = Object.getOwnPropertyDescriptor(fn, promisify.custom)?.value === fn;
  return isPromisified
    ? capturedVariable({ scopes: scopesOf(fn, builder.bridge) }, 'original')?.value
    : undefined;
}

/** Whether a function is internal to Node, such as the `toString` that it gives its errors. */
export function isMadeByNode(builder: GraphBuilder, fn: unknown): boolean {
  if (typeof fn !== 'function' || referenceTo(fn)) return false;
  const { location } = inspectFunction(fn as Callable, builder.bridge);
  return (
    location !== undefined && scriptWithId(location.scriptId)?.url.startsWith('node:') === true
  );
}

/** Whether a function is a class in the ES5 style: a constructor with members on its prototype. */
export function isEs5Class(fn: Callable): boolean {
  const prototype = ownPrototype(fn);
  return (
    prototype !== undefined &&
    !innerFunctionOf(fn) &&
    !types.isGeneratorFunction(fn) &&
    Reflect.ownKeys(prototype).some((key) => key !== 'constructor')
  );
}

function writeClass(builder: GraphBuilder, closure: Closure): void {
  const { fn, node, info } = closure;
  const base: unknown = info.isDerived ? Object.getPrototypeOf(fn) : undefined;
  node.from = [
    builder.encode(base, { label: 'base class' }),
    ...info.fieldKeys.map((text) =>
      builder.encode(computedFieldKey(builder, closure, text), { label: `key ${text}` }),
    ),
  ];
  // The original class cannot create private fields without running its constructor. So a class
  // with private names is not reused by a load in this process, which compiles a copy instead.
  node.id = stableIdOf(fn, !declaresOrInheritsPrivateNames(builder, fn));
  const names = info.privateNames
    .filter(({ isStatic, isField }) => isStatic && isField)
    .map(({ name }) => name);
  const fields =
    names.length > 0
      ? privateFieldsOf(fn, builder.bridge).filter(([name]) => names.includes(name))
      : [];
  if (fields.length > 0)
    node.privates = fields.map(([name, value]) => [
      [builder.current],
      name,
      builder.encode(value, name),
    ]);
}

function declaresOrInheritsPrivateNames(builder: GraphBuilder, fn: unknown): boolean {
  const info = typeof fn === 'function' ? functionInfoOf(builder, fn as Callable) : undefined;
  return (
    info !== undefined &&
    (info.privateNames.length > 0 ||
      declaresOrInheritsPrivateNames(builder, Object.getPrototypeOf(fn)))
  );
}

/**
 * The value of a field's computed key, such as `[tag] = 1`. It was evaluated when the class was
 * defined, so it can be recovered only if it is a well-known symbol or a captured variable.
 */
function computedFieldKey(builder: GraphBuilder, closure: Closure, text: string): unknown {
  const wellKnown: unknown = Object.getOwnPropertyDescriptor(
    Symbol,
    text.replace(/^Symbol\./, ''),
  )?.value;
  const key = text.startsWith('Symbol.') ? wellKnown : capturedVariable(closure, text)?.value;
  if (typeof key === 'symbol' || typeof key === 'string') return key;
  throw builder.cannotPickle(
    `the key [${text}] of a field is not known any more`,
    'Assign that field in the constructor',
  );
}
