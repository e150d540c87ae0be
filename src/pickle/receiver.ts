// What a loaded value takes from the process that loads it.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, WhereamiError } from '../shared/errors.js';
import { codeFolder } from '../shared/load.js';
import { findPackage, INTRINSICS, requireHere } from './references.js';

/** Stand-ins for what a runner gives each module, which means nothing in another process. */
export const SPECIALS = {
  require: (specifier: string): unknown =>
    firstOf(searchFolders(undefined).map((folder) => () => requireIn(folder)(specifier))),
  import: (specifier: string): Promise<unknown> => importPackage(String(specifier), undefined),
  coverage: (): object => ({ s: {}, f: {}, b: new Proxy({}, { get: () => [] }) }),
};

/** `from` is a file of the sender's, and is given only when both are on one machine. */
export async function resolveReference(
  module: string,
  path: readonly string[],
  from: string | undefined,
): Promise<unknown> {
  let value: unknown;
  try {
    value = await loadModule(module, from);
  } catch (error) {
    throw missing(module, `cannot be loaded (${messageOf(error).split('\n')[0]})`, error);
  }
  if (path[0] === '*') return asNamespace(value as object);
  for (const [index, key] of path.entries()) {
    // A CommonJS module is the default export of its namespace.
    const holder = (
      index === 0 && !(key in Object(value)) ? (Object(value).default ?? value) : value
    ) as object;
    const symbol = key.startsWith('@@')
      ? Object.getOwnPropertySymbols(Object(value)).find(
          ({ description }) => description === key.slice(2),
        )
      : undefined;
    value =
      symbol ??
      (key === 'default' && index === 0 && !(key in Object(value))
        ? value
        : Reflect.get(Object(holder), key));
    if (value === undefined) throw missing(module, `has no ${path.join('.')}`);
  }
  return value;
}

function asNamespace(module: object): object {
  return 'default' in module ? module : Object.create(module, { default: { value: module } });
}

async function loadModule(module: string, from: string | undefined): Promise<unknown> {
  if (module === 'global') return globalThis;
  if (module === 'own') return { WhereamiError };
  if (module === 'intrinsic') return INTRINSICS;
  if (module.startsWith('node:')) return requireHere(module);
  if (module.startsWith('import:')) return importPackage(module.slice('import:'.length), from);
  const [, name, inner] = /^file:((?:@[^/]+\/)?[^/]+)\/(.+)/.exec(module)!;
  const root = searchFolders(from)
    .map((folder) => findPackage(name!, folder))
    .find(Boolean);
  if (!root || !existsSync(join(root, inner!)))
    throw new Error(root ? 'this version of it has no such file' : 'it is not installed');
  try {
    return requireHere(join(root, inner!));
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('ERR_REQUIRE_')) throw error;
    return import(/* webpackIgnore: true */ pathToFileURL(join(root, inner!)).href);
  }
}

/** Node can apply a package's `import` conditions only from this file, so that is tried first. */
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
    return firstOf(searchFolders(from).map((folder) => () => requireIn(folder)(specifier)));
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

function firstOf(attempts: readonly (() => unknown)[]): unknown {
  for (const attempt of attempts.slice(0, -1)) {
    try {
      return attempt();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return attempts.at(-1)!();
}

function missing(module: string, trouble: string, cause?: unknown): WhereamiError {
  const name = module.replace(/^(?:file|import):/, '');
  const remedy =
    name === module
      ? "Run the sender's version of Node"
      : "Install the sender's version of that package here";
  return new WhereamiError('MISSING_MODULE', `The value needs ${name}, which ${trouble}`, remedy, {
    cause,
  });
}
