import { isUnknown } from '../errors.js';
import { offsetAt, type SourceText } from '../position.js';
import type { Origin } from './origin.js';

export const PACKAGE_NAME = 'whereami-ts';

/** The build starts each file with this, which a map keeps when the file goes into a bundle. */
const BANNER = `// Part of ${PACKAGE_NAME}.`;

/**
 * Code of this package that hands its caller's arguments on as they are does so through
 * `Reflect.apply`, `Reflect.construct`, a storage's `run`, or a function named `forward…`.
 */
const FORWARDING_CALL = /^(?:\w+\.)?(?:apply|construct|run|forward\w*)\(/;

export function isOwnFile({ text }: SourceText): boolean {
  return text.startsWith(BANNER);
}

/** For a frame of this package, whether the call that it makes keeps its caller's arguments. */
export function ownRole({ file, source, position }: Origin): 'forwards' | 'calls' | undefined {
  if (isUnknown(source)) {
    return /node_modules[\\/]whereami-ts[\\/]dist[\\/]/.test(file) ? 'calls' : undefined;
  }
  if (!isOwnFile(source)) return undefined;
  const offset = offsetAt(source, position) ?? 0;
  return FORWARDING_CALL.test(source.text.slice(offset, offset + 60)) ? 'forwards' : 'calls';
}
