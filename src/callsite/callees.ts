// Bun drops the frame of a function that ends in a call, so the frame below seems to have made that
// call. The only proof that no frame is missing is that each call's callee, followed through the
// source, is the function of the frame above. This file gives functions the string identities that
// such a proof compares.
import { PACKAGE_NAME } from '../shared/package.js';
import { type Node, sourceOfTree } from '../syntax/parse.js';
import { CALLED, pathInPackage, resolvedValue } from '../syntax/static-value.js';
import { isOwnFile } from './own-code.js';

/** The identity of every function that this package exports, and of every printer. */
export const OWN_FUNCTION = PACKAGE_NAME;

/** A string that is equal for two function nodes only if they are the same function in one file. */
export function identityOf(fn: Node): string {
  const { file } = sourceOfTree(fn);
  return isOwnFile(file) ? OWN_FUNCTION : `${file}:${fn.end}:${fn.pos}`;
}

/**
 * The identity of the function that an expression refers to, following imports and re-exports.
 * Returns `undefined` if the source alone does not show which function that is.
 */
export function calleeIdentity(expression: Node): string | undefined {
  const path = pathInPackage(expression);
  if (path)
    return !path.includes(CALLED) || path.includes('createDebug') ? OWN_FUNCTION : undefined;
  const value = resolvedValue(expression);
  return value && 'written' in value ? identityOf(value.written) : undefined;
}
