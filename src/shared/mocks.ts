// Tells whether a test has replaced a part of Node that this package, or a tool that it calls, uses.
import { loadBuiltin } from './load.js';

type FileSystem = typeof import('node:fs');

const fs = loadBuiltin('node:fs');
const { toString } = Function.prototype;

/** What a runner's stack formatter may call to find a source map. */
const READING_FUNCTIONS = [
  'accessSync',
  'existsSync',
  'lstatSync',
  'openSync',
  'readFileSync',
  'realpathSync',
  'statSync',
] as const;

/** A function's source text, or an empty text for any other value. */
export function textOfFunction(value: unknown): string {
  return typeof value === 'function' ? toString.call(value) : '';
}

/** Whether a value is a mock function of Jest, Vitest, `node:test` or Sinon. */
export function isSpy(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  const { mock, isSinonProxy } = value as { mock?: unknown; isSinonProxy?: unknown };
  return mock !== undefined || isSinonProxy === true;
}

/** Whether a function of `fs` is no longer the one that Node declares under that name. */
export function isReplaced(name: keyof FileSystem): boolean {
  return isSpy(fs[name]) || !textOfFunction(fs[name]).startsWith(`function ${name}(`);
}

let lastCreateWriteStream: unknown;
let isMockFsInstalled = false;

/**
 * Whether mock-fs may be active. It replaces the native layer below `fs`, which can't be looked at
 * without a deprecated call, so it is recognised by the one public function that it also replaces.
 */
export function mayUseMockFs(): boolean {
  if (fs.createWriteStream !== lastCreateWriteStream) {
    isMockFsInstalled = textOfFunction(fs.createWriteStream).includes('_mockedBinding');
    lastCreateWriteStream = fs.createWriteStream;
  }
  return isMockFsInstalled;
}

/** Whether a mock would see, or answer, another tool's reading of a file. */
export function isReadingMocked(): boolean {
  return mayUseMockFs() || READING_FUNCTIONS.some(isReplaced);
}
