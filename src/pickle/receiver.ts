// Resolves what a pickle stores only by name, using the modules of the process that loads it.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { messageOf, WhereamiError } from '../shared/errors.js';
import { codeFolder } from '../shared/load.js';
import { findPackage, requireFromCwd } from './packages.js';
import { INTRINSICS, PROMISIFIED } from './references.js';

/**
 * Replacements for the functions that a runner gives each module: `require`, dynamic `import` and
 * Istanbul's coverage counter. Stored pickles name them by these keys, in nodes of kind 'special'.
 */
export const MODULE_SHIMS = {
  require: (specifier: string): unknown => requireFromFirst(searchFolders(undefined), specifier),
  import: (specifier: string): Promise<unknown> => importPackage(String(specifier), undefined),
  coverage: (): object => ({ s: {}, f: {}, b: new Proxy({}, { get: () => [] }) }),
};

/**
 * Loads `module` and follows `path` in it: `node:fs` with `['promises', 'open']` gives
 * `fs.promises.open`. `from` is a file of the sender's from which to search for the package, and is
 * given only when both processes are on one machine.
 */
export async function loadReference(
  module: string,
  path: readonly string[],
  from: string | undefined,
): Promise<unknown> {
  let value: unknown;
  try {
    value = await loadModule(module, from);
  } catch (error) {
    throw missingModule(module, `cannot be loaded (${messageOf(error).split('\n')[0]})`, error);
  }
  if (path[0] === '*') return asNamespace(value as object);
  for (const [index, key] of path.entries()) {
    if (key === PROMISIFIED) value = Object(value)[promisify.custom];
    else
      value =
        findSymbolKey(value, key) ?? (index === 0 ? readExport(value, key) : Object(value)[key]);
    if (value === undefined) throw missingModule(module, `has no ${path.join('.')}`);
  }
  return value;
}

/** The path segment `@@name` stands for the symbol with that description among an object's keys. */
function findSymbolKey(holder: unknown, segment: string): symbol | undefined {
  if (!segment.startsWith('@@')) return undefined;
  return Object.getOwnPropertySymbols(Object(holder)).find(
    ({ description }) => description === segment.slice(2),
  );
}

/**
 * The sender may have imported a module that is required here, or the reverse. A CommonJS module is
 * the default export of its namespace, so a missing name is looked for there too.
 */
function readExport(module: unknown, name: string): unknown {
  const exports = Object(module) as Record<string, unknown>;
  if (name in exports) return exports[name];
  return name === 'default' ? module : Object(exports.default ?? module)[name];
}

function asNamespace(module: object): object {
  return 'default' in module ? module : Object.create(module, { default: { value: module } });
}

async function loadModule(module: string, from: string | undefined): Promise<unknown> {
  if (module === 'global') return globalThis;
  if (module === 'own') return { WhereamiError };
  if (module === 'intrinsic') return INTRINSICS;
  if (module.startsWith('node:')) return requireFromCwd(module);
  if (module.startsWith('import:')) return importPackage(module.slice('import:'.length), from);
  const [, name, inner] = /^file:((?:@[^/]+\/)?[^/]+)\/(.+)/.exec(module)!;
  const root = searchFolders(from)
    .map((folder) => findPackage(name!, folder))
    .find(Boolean);
  if (!root || !existsSync(join(root, inner!)))
    throw new Error(root ? 'this version of it has no such file' : 'it is not installed');
  try {
    return requireFromCwd(join(root, inner!));
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('ERR_REQUIRE_')) throw error;
    return import(/* webpackIgnore: true */ pathToFileURL(join(root, inner!)).href);
  }
}

/**
 * Only `import()` applies a package's `import` conditions, and it resolves only from this file. It
 * is tried first, and `require` from the other folders after it.
 */
async function importPackage(specifier: string, from: string | undefined): Promise<unknown> {
  try {
    return await import(/* webpackIgnore: true */ specifier);
  } catch (error) {
    if (
      !/ERR_MODULE_NOT_FOUND|ERR_VM_DYNAMIC_IMPORT/.test(
        String((error as NodeJS.ErrnoException).code),
      )
    )
      throw error;
    return requireFromFirst(searchFolders(from), specifier);
  }
}

function searchFolders(from: string | undefined): string[] {
  const files = [from, process.argv[1]].filter((file) => file !== undefined);
  return [
    ...files.map((file) => dirname(file)),
    process.cwd(),
    ...(codeFolder ? [codeFolder] : []),
  ];
}

function requireIn(folder: string): NodeJS.Require {
  return createRequire(join(folder, 'receiver.js'));
}

/** Requires a module from the first folder that has it, or throws the last folder's error. */
function requireFromFirst(folders: readonly string[], specifier: string): unknown {
  for (const folder of folders.slice(0, -1)) {
    try {
      return requireIn(folder)(specifier);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return requireIn(folders.at(-1)!)(specifier);
}

function missingModule(module: string, problem: string, cause?: unknown): WhereamiError {
  const name = module.replace(/^(?:file|import):/, '');
  const remedy =
    name === module
      ? "Run the sender's version of Node"
      : "Install the sender's version of that package here";
  return new WhereamiError('MISSING_MODULE', `The value needs ${name}, which ${problem}`, remedy, {
    cause,
  });
}
