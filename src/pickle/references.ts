// Built-ins and packages travel by name. These indexes lead from a value to that name.
import { existsSync } from 'node:fs';
import { builtinModules, createRequire, isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { runningText } from '../live/functions.js';
import type { Callable } from '../shared/callable.js';
import { WhereamiError } from '../shared/errors.js';
import { pathOf } from '../source/files.js';

export interface Reference {
  /** `global`, `intrinsic`, `own`, `node:fs`, `import:zod`, or `file:zod/lib/index.js`. */
  readonly module: string;
  /** A symbol among the keys of the last object is `@@` and its description. */
  readonly path: readonly string[];
  /** A file from which this process reaches the package. */
  readonly from?: string;
}

/** Those of the global object's own that are enumerable, as a program's additions are. */
const ENUMERABLE_GLOBALS =
  /^(?:global|(?:set|clear)(?:Timeout|Interval|Immediate)|queueMicrotask|structuredClone|atob|btoa|fetch|performance|crypto|navigator|(?:local|session)Storage|console|process|Buffer)$/;
/** Reading any other of the global object's getters would load a part of Node for nothing. */
const LAZY_GLOBALS =
  /^(?:process|Buffer|performance|crypto|atob|btoa|DOMException|Text(?:En|De)coder|Abort(?:Controller|Signal))$/;

/** Built-ins that no global names. */
export const INTRINSICS: Readonly<Record<string, object>> = runInThisContext(`({
  AsyncFunction: (async () => {}).constructor,
  GeneratorFunction: (function* () {}).constructor,
  AsyncGeneratorFunction: (async function* () {}).constructor,
  Generator: (function* () {}).constructor.prototype.prototype,
  AsyncGenerator: (async function* () {}).constructor.prototype.prototype,
  TypedArray: Object.getPrototypeOf(Uint8Array),
})`);

const index = new WeakMap<WeakKey, Reference>();
const indexedModules = new Set<string>();
export const requireHere = createRequire(join(process.cwd(), 'receiver.js'));

export function referenceTo(value: WeakKey): Reference | undefined {
  return index.get(value);
}

export function isBuiltInGlobal(name: string): boolean {
  return (
    ENUMERABLE_GLOBALS.test(name) || !Object.prototype.propertyIsEnumerable.call(globalThis, name)
  );
}

/** Takes in what has been loaded since the last time. */
export function refreshIndex(): void {
  indexOnce('global', () => {
    // A test runner's context has built-ins of its own, and gets objects from the main one.
    for (const realm of new Set<object>([globalThis, runInThisContext('globalThis')]))
      indexGlobals(realm);
    indexFrom({ WhereamiError }, { module: 'own', path: [] }, 1);
    const own = [async () => {}, function* () {}, async function* () {}].map(
      (fn) => fn.constructor,
    );
    for (const table of [INTRINSICS, Object.fromEntries(own.map((kind) => [kind.name, kind]))])
      indexFrom(table, { module: 'intrinsic', path: [] }, 3);
  });
  const loaded = (process as { moduleLoadList?: string[] }).moduleLoadList ?? [];
  indexOnce(`node ${loaded.length}`, () => {
    for (const name of builtinModules.filter(
      (each) => loaded.includes(`NativeModule ${each}`) && !/^(?:_|module$|sys$)/.test(each),
    )) {
      indexOnce(`node:${name}`, () =>
        indexFrom(requireHere(`node:${name}`), { module: `node:${name}`, path: [] }, 2),
      );
    }
  });
  for (const file in requireHere.cache) {
    if (indexedModules.has(file) || !requireHere.cache[file]?.loaded) continue;
    indexedModules.add(file);
    const module = packageFile(file);
    // Only the faces of this package are the same from release to release.
    if (module && !module.startsWith('file:whereami-ts/dist/code/'))
      indexFrom(requireHere.cache[file].exports, { module, path: [], from: file }, 1);
  }
}

/** Takes in the exports of a package's ES module, which is loaded, since a function of it is at hand. */
export function indexModuleAt(url: string): void {
  const file = url.startsWith('file:') ? pathOf(url) : undefined;
  const module = file && packageFile(file);
  if (!module || indexedModules.has(file)) return;
  indexedModules.add(file);
  try {
    indexFrom(requireHere(file), { module, path: [], from: file }, 1);
  } catch {
    // It awaits at its top level, or this Node can't require one; its functions travel by value.
  }
}

/** The reference for an import, if its module is built in or is a package installed above `importer`. */
export function importReference(
  specifier: string,
  path: readonly string[],
  importer: string,
): Reference | undefined {
  if (isBuiltin(specifier)) return { module: `node:${specifier.replace(/^node:/, '')}`, path };
  const from = pathOf(importer);
  // Vitest has resolved the name to a path already.
  const module = packageFile(specifier.replace(/\?.*/, ''));
  if (module) return { module, path, from };
  const name = /^(?:@[^/]+\/)?[^./#][^/]*/.exec(specifier)?.[0];
  return name && from && findPackage(name, dirname(from))
    ? { module: `import:${specifier}`, path, from }
    : undefined;
}

export function findPackage(name: string, start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules', name))) return join(folder, 'node_modules', name);
    if (folder === dirname(folder)) return undefined;
  }
}

export function packageFile(file: string): string | undefined {
  const inner = /.*\/node_modules\/([^.].*)/.exec(file.replaceAll('\\', '/'))?.[1];
  return inner && `file:${inner}`;
}

function indexOnce(name: string, fill: () => void): void {
  if (indexedModules.has(name)) return;
  indexedModules.add(name);
  fill();
}

function indexGlobals(realm: object): void {
  index.set(realm, { module: 'global', path: [] });
  for (const name of Object.getOwnPropertyNames(realm).filter(
    (each) => isBuiltInGlobal(each) && !each.startsWith('_'),
  )) {
    const value: unknown = LAZY_GLOBALS.test(name)
      ? Reflect.get(realm, name)
      : Object.getOwnPropertyDescriptor(realm, name)!.value;
    indexFrom(value, { module: 'global', path: [name] }, name === 'process' ? 1 : 2);
  }
}

/** Breadth first, so that each value gets its shortest name. A `prototype` is no further level. */
function indexFrom(root: unknown, reference: Reference, depth: number): void {
  const pending: [unknown, readonly string[], number][] = [[root, reference.path, depth]];
  for (const [value, path, left] of pending) {
    const isKey =
      Object(value) === value || (typeof value === 'symbol' && Symbol.keyFor(value) === undefined);
    if (!isKey || index.has(value as WeakKey)) continue;
    index.set(value as WeakKey, { ...reference, path });
    if (
      typeof value === 'symbol' ||
      types.isProxy(value) ||
      (Array.isArray(value) && value.length > 0) ||
      ArrayBuffer.isView(value)
    )
      continue;
    for (const key of Reflect.ownKeys(value as object)) {
      if (typeof key === 'symbol') pending.push([key, [...path, `@@${key.description}`], 0]);
      else if (key === 'prototype' || left > 0)
        pending.push([
          exportedValue(value as object, key),
          [...path, key],
          key === 'prototype' ? left : left - 1,
        ]);
    }
  }
}

/** Bundlers export through getters that only return a variable; no other getter runs. */
function exportedValue(holder: object, key: string): unknown {
  try {
    const { value, get } = Object.getOwnPropertyDescriptor(holder, key)!;
    return get && /^\(\)\s*=>\s*[\w$]+(?:\[\w+\])?$/.test(runningText(get as Callable))
      ? get.call(holder)
      : value;
  } catch {
    // An export whose declaration has not run yet.
    return undefined;
  }
}
