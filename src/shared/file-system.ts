// The real file system, whatever a test has done to `fs`. Each function is taken at import, so a
// later spy misses it. One that was replaced before then is stood in for by Node's native layer.
import type { Stats } from 'node:fs';
import { loadBuiltin } from './load.js';
import { isReplaced, isSpy, mayUseMockFs } from './mocks.js';
import { runtime } from './runtime.js';

export type FileStatus = Pick<Stats, 'mode' | 'nlink' | 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'>;

interface WriteFailure {
  code?: string;
  message?: string;
}

/** The part of `process.binding('fs')` that is used here. */
interface NativeLayer {
  /** The fake file system, to which mock-fs sends every call while this is set. */
  _mockedBinding?: unknown;
  stat(path: string, bigint: false, request: undefined, throws: false): Float64Array | undefined;
  stat(path: string, bigint: true, request: undefined, throws: false): BigInt64Array | undefined;
  readFileUtf8(path: string, flags: number): string;
  open(path: string, flags: number, mode: number): number;
  writeBuffer(
    descriptor: number,
    bytes: Uint8Array,
    offset: number,
    length: number,
    position: number | null,
    request: undefined,
    failure: WriteFailure,
  ): number;
}

const {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  realpathSync,
  statSync,
  writeSync,
} = loadBuiltin('node:fs');
const nativeStat = nativeLayerFor('statSync');
const nativeRead = nativeLayerFor('readFileSync');
const nativeOpen = nativeLayerFor('openSync');
const nativeWrite = nativeLayerFor('writeSync');
const isFstatReplaced = runtime === 'Node' && isReplaced('fstatSync');
const { cwd } = process;
const realPath = isSpy(cwd) ? realpathSync.native : undefined;

export function realWorkingDirectory(): string {
  return withoutMockFs(() => (realPath ? realPath('.') : cwd.call(process)));
}

/** `undefined` if nothing is at the path. Other failures throw, here and below. */
export function statusOf(path: string): FileStatus | undefined {
  return withoutMockFs(() => {
    if (!nativeStat) return statSync(path, { throwIfNoEntry: false });
    const fields = nativeStat.stat(path, false, undefined, false);
    return fields && statusFromFields(fields);
  });
}

export function isRegularFile({ mode }: FileStatus): boolean {
  return (mode & constants.S_IFMT) === constants.S_IFREG;
}

/**
 * Whether a path leads to a character device, such as a terminal; `undefined` if nothing is there.
 *
 * This and `mayBeTerminal` ask for bigints. Node keeps the last plain status in a shared array, and
 * if that is a pipe's, the next `require` fails to resolve symbolic links.
 */
export function isCharacterDevice(path: string): boolean | undefined {
  const mode = withoutMockFs(() =>
    nativeStat
      ? nativeStat.stat(path, true, undefined, false)?.[1]
      : statSync(path, { bigint: true, throwIfNoEntry: false })?.mode,
  );
  return mode === undefined ? undefined : (Number(mode) & constants.S_IFMT) === constants.S_IFCHR;
}

/** `false` rules out a terminal without loading Node's terminal and network modules. */
export function mayBeTerminal(descriptor: number): boolean {
  if (isFstatReplaced) return true;
  return withoutMockFs(() => fstatSync(descriptor, { bigint: true })).isCharacterDevice();
}

export function readText(path: string): string {
  return withoutMockFs(() =>
    nativeRead ? nativeRead.readFileUtf8(path, constants.O_RDONLY) : readFileSync(path, 'utf8'),
  );
}

const OPEN_FLAGS = {
  replace: constants.O_TRUNC,
  append: constants.O_APPEND,
  create: constants.O_EXCL,
};

/** Opens a file, making it if need be, and returns its descriptor. With `create` it must be new. */
export function openForWriting(path: string, mode: keyof typeof OPEN_FLAGS = 'replace'): number {
  const flags = constants.O_WRONLY | constants.O_CREAT | OPEN_FLAGS[mode];
  return withoutMockFs(() =>
    nativeOpen ? nativeOpen.open(path, flags, 0o666) : openSync(path, flags),
  );
}

export function close(descriptor: number): void {
  withoutMockFs(() => closeSync(descriptor));
}

/** Writes at a byte position, or else at the current one, and returns how many bytes were taken. */
export function write(descriptor: number, data: string | Uint8Array, position?: number): number {
  return withoutMockFs(() => {
    if (!nativeWrite) {
      return typeof data === 'string'
        ? writeSync(descriptor, data, position)
        : writeSync(descriptor, data, 0, data.length, position);
    }
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    const failure: WriteFailure = {};
    const at = position ?? null;
    const count = nativeWrite.writeBuffer(
      descriptor,
      bytes,
      0,
      bytes.length,
      at,
      undefined,
      failure,
    );
    if (failure.code) throw Object.assign(new Error(failure.code), failure);
    return count;
  });
}

/** The fields are in the order of libuv's `uv_stat_t`, with each time as seconds and nanoseconds. */
function statusFromFields(fields: Float64Array): FileStatus {
  const milliseconds = (index: number): number => fields[index]! * 1000 + fields[index + 1]! / 1e6;
  return {
    mode: fields[1]!,
    nlink: fields[2]!,
    ino: fields[7]!,
    size: fields[8]!,
    mtimeMs: milliseconds(12),
    ctimeMs: milliseconds(14),
  };
}

function withoutMockFs<Result>(use: () => Result): Result {
  const layer = mayUseMockFs() ? nativeLayer() : undefined;
  const mocked = layer?._mockedBinding;
  if (!mocked) return use();
  layer._mockedBinding = undefined;
  try {
    return use();
  } finally {
    layer._mockedBinding = mocked;
  }
}

/** The native layer, if it has to stand in for this function and can. */
function nativeLayerFor(name: Parameters<typeof isReplaced>[0]): NativeLayer | undefined {
  if (runtime !== 'Node' || !isReplaced(name)) return undefined;
  const { node, electron, pnp } = process.versions;
  // These replace `fs` to serve the program's files from an archive, which only they can read.
  if (electron || pnp || 'pkg' in process) return undefined;
  // A native function aborts the process on wrong arguments, so only known versions are called.
  const [major = 0, minor = 0] = node.split('.').map(Number);
  const isKnown = major === 20 ? minor >= 19 : major >= 22 && major <= 26;
  return isKnown ? nativeLayer() : undefined;
}

function nativeLayer(): NativeLayer | undefined {
  try {
    return (process as unknown as { binding(name: 'fs'): NativeLayer }).binding('fs');
  } catch {
    // The permission model forbids it.
    return undefined;
  }
}
