// Tells this package's frames from the program's, whether it runs from src/, from dist/, or
// minified inside the program's own bundle.
import { attempt, type Attempt, isCurrent } from '../shared/attempt.js';
import { BoundedCache } from '../shared/cache.js';
import { isUnknown } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { PACKAGE_NAME } from '../shared/package.js';
import { offsetAt, type Position, type SourceText } from '../shared/position.js';
import { readSource } from '../source/files.js';
import type { Origin } from './compiled.js';

/** `forwards`: the frame passes its caller's arguments on. `calls`: it makes any other call. */
export type OwnRole = 'forwards' | 'calls';

const FORWARDING_KEYS = Object.keys(forward);
const LONGEST_CALLEE = 80;
const packageNames = new BoundedCache<string, Attempt<unknown>>(1000);

/** `undefined` for a frame of the program. */
export function ownRole({ file, source, position, compiled }: Origin): OwnRole | undefined {
  const forwards =
    (compiled && isForwardingCall(compiled.source, compiled.position)) ||
    (!isUnknown(source) && isForwardingCall(source, position));
  if (forwards) return 'forwards';
  return isOwnFile(file) ? 'calls' : undefined;
}

/**
 * Whether a path lies in this package's `dist` or `src`. The package is known by its folder in
 * `node_modules`, which a bundle's map keeps, or else by its manifest, as when it is linked.
 */
export function isOwnFile(file: string): boolean {
  const root = /^(.*)\/(?:dist|src)\//.exec(file.replaceAll('\\', '/'))?.[1];
  if (root === undefined) return false;
  if (root.endsWith(`node_modules/${PACKAGE_NAME}`)) return true;
  const cached = packageNames.get(root);
  const read = (): Attempt<unknown> =>
    attempt(
      () => packageNameIn(root),
      (name) => name === undefined,
    );
  return (isCurrent(cached) ? cached : packageNames.set(root, read())).value === PACKAGE_NAME;
}

function packageNameIn(folder: string): unknown {
  const manifest = readSource(`${folder}/package.json`);
  try {
    return manifest && (JSON.parse(manifest.text) as { name?: unknown }).name;
  } catch {
    return undefined;
  }
}

/** An engine points at a method's name, or at the start of the expression that ends in it. */
function isForwardingCall(source: SourceText, position: Position): boolean {
  const offset = offsetAt(source, position);
  if (offset === undefined) return false;
  const [callee = ''] = source.text.slice(offset, offset + LONGEST_CALLEE).split('(', 1);
  return FORWARDING_KEYS.some((key) => callee.endsWith(key));
}
