// Synchronous loading on first use. This version serves src/ when it runs unbuilt; the build
// replaces it with one that other bundlers can follow (see scripts/build/modules.js).
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:crypto': typeof import('node:crypto');
  'node:fs': typeof import('node:fs');
  'node:inspector': typeof import('node:inspector');
  'node:module': typeof import('node:module');
  'node:perf_hooks': typeof import('node:perf_hooks');
  'node:timers': typeof import('node:timers');
  'node:tty': typeof import('node:tty');
  'node:v8': typeof import('node:v8');
  'node:vm': typeof import('node:vm');
  'node:worker_threads': typeof import('node:worker_threads');
  'node:zlib': typeof import('node:zlib');
}

interface Libraries {
  '@jridgewell/trace-mapping': typeof import('@jridgewell/trace-mapping');
  chalk: typeof import('chalk');
  typescript: typeof import('typescript');
}

const require = createRequire(import.meta.url);

/** One of Node's modules. A test runner's module mock is never returned in its place. */
export function loadBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return require(name) as Builtins[Name];
}

/** A library that is built into the package and is too large to run at import. */
export function loadLibrary<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return require(name) as Libraries[Name];
}

/** Reads the libraries' files now, so that loading one later needs no file. Only the build has any. */
export function readLibraries(): void {}

/**
 * The folder of the running code, two levels below the package's root. Inside another program's
 * bundle it is that bundle's folder, or `undefined`.
 */
export const codeFolder: string | undefined = fileURLToPath(new URL('.', import.meta.url));
