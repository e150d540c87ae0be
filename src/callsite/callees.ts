// Bun drops the frame of a function that ends in a call, so the frame below seems to have made that
// call. The only proof that no frame is missing is that each call's callee, followed through the
// source, is the function of the frame above. This file gives functions the string identities that
// such a proof compares.
import { dirname } from 'node:path';
import { PACKAGE_NAME } from '../shared/package.js';
import type { SourceText } from '../shared/position.js';
import { readSource } from '../source/files.js';
import { exportedValues } from '../syntax/module-exports.js';
import { type Node, parse } from '../syntax/parse.js';
import { CALLED, staticValue, type StaticValue } from '../syntax/static-value.js';
import { isOwnFile } from './own-code.js';

/** The identity of every function that this package exports, and of every printer. */
export const OWN_FUNCTION = PACKAGE_NAME;

const MAXIMUM_MODULES = 64;

/** A string that is equal for two function nodes only if they are the same function in one file. */
export function identityOf(source: SourceText, fn: Node): string {
  return `${source.file}:${fn.end}:${fn.pos}`;
}

/**
 * The identity of the function that an expression refers to, following imports and re-exports.
 * Returns `undefined` if the source alone does not show which function that is.
 */
export function calleeIdentity(source: SourceText, expression: Node): string | undefined {
  const first = staticValue(expression);
  const pending: [SourceText, StaticValue][] = first ? [[source, first]] : [];
  for (let count = 0; count < pending.length && count < MAXIMUM_MODULES; count++) {
    const [from, value] = pending[count]!;
    if ('written' in value) return identityOf(from, value.written);
    const file = resolveImport(value.module, from.file);
    const module = file === undefined ? undefined : readSource(file);
    if (value.module === PACKAGE_NAME || (file !== undefined && isOwnFile(file))) {
      const isOwn = !value.path.includes(CALLED) || value.path.includes('createDebug');
      return isOwn ? OWN_FUNCTION : undefined;
    }
    if (!module) continue;
    for (const next of exportedValues(parse(module), value.path)) pending.push([module, next]);
  }
  return undefined;
}

function resolveImport(specifier: string, from: string): string | undefined {
  const bun = Reflect.get(globalThis, 'Bun') as { resolveSync(name: string, from: string): string };
  try {
    return bun.resolveSync(specifier, dirname(from));
  } catch {
    return undefined;
  }
}
