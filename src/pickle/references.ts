// Built-ins and the exports of packages are pickled by name. This file keeps the index that leads
// from such a value to its name.
import { builtinModules, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { promisify, types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { runningText } from '../live/functions.js';
import type { Callable } from '../shared/callable.js';
import { WhereamiError } from '../shared/errors.js';
import { pathOf } from '../source/files.js';
import { findPackage, packageModuleName, requireFromCwd } from './packages.js';

export interface Reference {
  /** `global`, `intrinsic`, `own`, `node:fs`, `import:zod`, or `file:zod/lib/index.js`. */
  readonly module: string;
  /**
   * The keys that lead from the module to the value. A last segment of `@@name` stands for the
   * symbol with that description among the keys of the object before it. `PROMISIFIED` stands for
   * what `util.promisify` gives for the function before it.
   */
  readonly path: readonly string[];
  /** A file from which this process reaches the package. */
  readonly from?: string;
}

/** A segment of a reference's path. Stored pickles contain it. */
export const PROMISIFIED = '@promisified';

/** The built-in globals that are enumerable. Any other enumerable global is the program's. */
const ENUMERABLE_GLOBALS =
  /^(?:global|(?:set|clear)(?:Timeout|Interval|Immediate)|queueMicrotask|structuredClone|atob|btoa|fetch|performance|crypto|navigator|(?:local|session)Storage|console|process|Buffer)$/;
/** The globals behind getters that are indexed. Reading the others would load more of Node. */
const LAZY_GLOBALS =
  /^(?:process|Buffer|performance|crypto|atob|btoa|DOMException|Text(?:En|De)coder|Abort(?:Controller|Signal))$/;

/** The built-ins that no global variable refers to. Stored pickles name them by these keys. */
export const INTRINSICS: Readonly<Record<string, object>> = runInThisContext(`({
  AsyncFunction: (async () => {}).constructor,
  GeneratorFunction: (function* () {}).constructor,
  AsyncGeneratorFunction: (async function* () {}).constructor,
  Generator: (function* () {}).constructor.prototype.prototype,
  AsyncGenerator: (async function* () {}).constructor.prototype.prototype,
  TypedArray: Object.getPrototypeOf(Uint8Array),
})`);

const referencesByValue = new WeakMap<WeakKey, Reference>();
const indexedModules = new Set<string>();

export function referenceTo(value: WeakKey): Reference | undefined {
  return referencesByValue.get(value);
}

export function isBuiltInGlobal(name: string): boolean {
  return (
    ENUMERABLE_GLOBALS.test(name) || !Object.prototype.propertyIsEnumerable.call(globalThis, name)
  );
}

/** Adds the built-in and CommonJS modules that have been loaded since the last call. */
export function refreshReferenceIndex(): void {
  indexOnce('global', () => {
    // A test runner's context has its own built-ins, and also receives objects of the main context.
    for (const realm of new Set<object>([globalThis, runInThisContext('globalThis')]))
      indexGlobals(realm);
    indexFrom({ WhereamiError }, { module: 'own', path: [] }, 1);
    const own = [async () => {}, function* () {}, async function* () {}].map(
      (fn) => fn.constructor,
    );
    for (const table of [INTRINSICS, Object.fromEntries(own.map((kind) => [kind.name, kind]))])
      indexFrom(table, { module: 'intrinsic', path: [] }, 3);
  });
  indexOnce(`node ${moduleLoadList().length}`, () => {
    for (const module of loadedBuiltins())
      indexOnce(module, () => indexFrom(requireFromCwd(module), { module, path: [] }, 2));
  });
  for (const file in requireFromCwd.cache) {
    if (indexedModules.has(file) || !requireFromCwd.cache[file]?.loaded) continue;
    indexedModules.add(file);
    const module = packageModuleName(file);
    // Of this package, only the entry points keep their names from release to release.
    if (module && !module.startsWith('file:whereami-ts/dist/code/'))
      indexFrom(requireFromCwd.cache[file].exports, { module, path: [], from: file }, 1);
  }
}

/**
 * Adds the built-ins that Node loads at their first use, such as `fs.ReadStream` or `util.parseArgs`.
 * That runs Node's getters and loads more of it, so call this only instead of refusing a value.
 * `isNodes` tells Node's own functions from those that the program has put there.
 */
export function indexLazyBuiltins(isNodes: (value: unknown) => boolean): void {
  // The getters of `process` open its standard streams.
  const modules = loadedBuiltins().filter((each) => each !== 'node:process');
  for (const module of ['global', ...modules]) {
    const exports = module === 'global' ? globalThis : (requireFromCwd(module) as object);
    for (const key of Object.getOwnPropertyNames(exports)) {
      const { value, get } = Object.getOwnPropertyDescriptor(exports, key)!;
      // A global that the program has read is no longer a getter.
      const mayRun = get && module !== 'global' && !/deprecat|warning/i.test(runningText(get));
      if (isNodes(mayRun ? get : value))
        indexFrom(mayRun ? get.call(exports) : value, { module, path: [key] }, 1);
    }
  }
}

function moduleLoadList(): readonly string[] {
  return (process as { moduleLoadList?: string[] }).moduleLoadList ?? [];
}

/** `fs.promises` is the module `fs/promises`, but loads only the internal module behind that name. */
function loadedBuiltins(): string[] {
  const loaded = new Set(moduleLoadList());
  const isLoaded = (name: string): boolean =>
    loaded.has(`NativeModule ${name}`) ||
    (name.endsWith('/promises') && loaded.has(`NativeModule internal/${name}`));
  return builtinModules
    .filter((name) => isLoaded(name) && !/^(?:_|module$|sys$)/.test(name))
    .map((name) => `node:${name}`);
}

/**
 * Adds the exports of a package's ES module. Node has no list of loaded ES modules, so this is
 * called with the URL of a function that was found. The module is loaded, and does not run again.
 */
export function indexEsModule(url: string): void {
  const file = url.startsWith('file:') ? pathOf(url) : undefined;
  const module = file && packageModuleName(file);
  if (!module || indexedModules.has(file)) return;
  indexedModules.add(file);
  try {
    indexFrom(requireFromCwd(file), { module, path: [], from: file }, 1);
  } catch {
    // The module has a top-level await, or this Node cannot require ES modules. Its exports stay
    // out of the index.
  }
}

/** The reference for an import of a built-in, or of a package installed above `importer`. */
export function importReference(
  specifier: string,
  path: readonly string[],
  importer: string,
): Reference | undefined {
  if (isBuiltin(specifier)) return { module: `node:${specifier.replace(/^node:/, '')}`, path };
  const from = pathOf(importer);
  // Vitest has resolved the name to a path already.
  const module = packageModuleName(specifier.replace(/\?.*/, ''));
  if (module) return { module, path, from };
  const name = /^(?:@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];
  return name && from && findPackage(name, dirname(from))
    ? { module: `import:${specifier}`, path, from }
    : undefined;
}

function indexOnce(name: string, fill: () => void): void {
  if (indexedModules.has(name)) return;
  indexedModules.add(name);
  fill();
}

function indexGlobals(realm: object): void {
  referencesByValue.set(realm, { module: 'global', path: [] });
  for (const name of Object.getOwnPropertyNames(realm).filter(
    (each) => isBuiltInGlobal(each) && !each.startsWith('_'),
  )) {
    const value: unknown = LAZY_GLOBALS.test(name)
      ? Reflect.get(realm, name)
      : Object.getOwnPropertyDescriptor(realm, name)!.value;
    indexFrom(value, { module: 'global', path: [name] }, name === 'process' ? 1 : 2);
  }
  const { subtle } = Object(Reflect.get(realm, 'crypto')) as { subtle?: unknown };
  indexFrom(subtle, { module: 'global', path: ['crypto', 'subtle'] }, 0);
}

/**
 * Indexes `root` and the values up to `depth` keys below it, breadth first so that each gets its
 * shortest path. A `prototype` key does not count as a level: from `Map` with a depth of 1, both
 * `Map.groupBy` and `Map.prototype.get` are indexed.
 */
function indexFrom(root: unknown, reference: Reference, depth: number): void {
  const pending: [unknown, readonly string[], number][] = [[root, reference.path, depth]];
  for (const [value, path, levelsLeft] of pending) {
    const isWeakKey =
      Object(value) === value || (typeof value === 'symbol' && Symbol.keyFor(value) === undefined);
    if (!isWeakKey || referencesByValue.has(value as WeakKey)) continue;
    referencesByValue.set(value as WeakKey, { ...reference, path });
    if (
      typeof value === 'symbol' ||
      types.isProxy(value) ||
      (Array.isArray(value) && value.length > 0) ||
      ArrayBuffer.isView(value)
    )
      continue;
    for (const key of Reflect.ownKeys(value as object)) {
      if (key === promisify.custom)
        pending.push([exportedValue(value as object, key), [...path, PROMISIFIED], 0]);
      else if (typeof key === 'symbol') pending.push([key, [...path, `@@${key.description}`], 0]);
      else if (key === 'prototype' || levelsLeft > 0)
        pending.push([
          exportedValue(value as object, key),
          [...path, key],
          key === 'prototype' ? levelsLeft : levelsLeft - 1,
        ]);
    }
  }
}

/**
 * Reads a property without side effects. Bundlers export through getters that only return a
 * variable, such as `() => parse`; those are called, and no other getter is.
 */
function exportedValue(holder: object, key: string | symbol): unknown {
  try {
    const { value, get } = Object.getOwnPropertyDescriptor(holder, key)!;
    return get && /^\(\)\s*=>\s*[\w$]+(?:\[\w+\])?$/.test(runningText(get as Callable))
      ? get.call(holder)
      : value;
  } catch {
    // The export's declaration has not run yet.
    return undefined;
  }
}
