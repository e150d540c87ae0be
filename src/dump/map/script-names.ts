// What a dump's name for a script says, on whichever machine it was written.
import { isAbsolute, resolve } from 'node:path';
import { pathOf } from '../../source/files.js';
import { decodeUrl } from '../../source/map-link.js';

export function isRuntimeName(name: string): boolean {
  return /^(?:node:|ext:|bun:|deno:|internal\/|native$|\[native code\]$)/.test(name);
}

export function isLibraryName(name: string): boolean {
  return /(?:^|[\\/])node_modules[\\/]/.test(name);
}

/** The folders and the file, without scheme, host, query or percent-encoding. */
export function pathParts(name: string): string[] {
  const isUrl = /^[a-z][\w+.-]+:\/\//i.test(name);
  const path = name.replace(/^[a-z][\w+.-]+:\/\/[^/]*/i, '').replace(isUrl ? /[?#].*/ : /\?.*/, '');
  return decodeUrl(path)
    .split(/[\\/]/)
    .filter((segment) => segment !== '' && segment !== '.' && segment !== '..');
}

/** Where the script would be, had the dump been written here. */
export function localPaths(name: string): string[] {
  if (name.startsWith('file:')) return [pathOf(name) ?? []].flat();
  if (/^[a-z][\w+.-]+:/i.test(name) || /^[\\/]{2}/.test(name)) return [];
  const spellings = new Set([name, decodeUrl(name.replace(/\?.*/, ''))]);
  return [...spellings].map((path) => (isAbsolute(path) ? path : resolve(path)));
}

/** The fewest segments that a match must share: a package's file matches only with its package. */
export function minimumSharedParts(segments: readonly string[]): number {
  const index = segments.lastIndexOf('node_modules');
  return index < 0 ? 1 : segments.length - index - 1;
}

export function sharedSuffixLength(left: readonly string[], right: readonly string[]): number {
  let count = 0;
  while (count < left.length && left.at(-1 - count) === right.at(-1 - count)) count++;
  return count;
}
