// Interprets a script's name in a dump, which is a path or a URL from any operating system.
import { isAbsolute, resolve } from 'node:path';
import { pathOf } from '../../source/files.js';
import { decodeUrl, isOnAnotherHost } from '../../source/urls.js';

export function isRuntimeName(name: string): boolean {
  return /^(?:node:|ext:|bun:|deno:|internal\/|native$|\[native code\]$)/.test(name);
}

export function isLibraryName(name: string): boolean {
  return /(?:^|[\\/])node_modules[\\/]/.test(name);
}

/** Safari masks the URLs of some scripts, and that of a blob says nothing about its content. */
export function isHiddenName(name: string): boolean {
  return /^(?:webkit-masked-url:|blob:|<anonymous>$|\[hidden\]$|<?unknown>?$)/.test(name);
}

/** A dev server compiles a source when it is asked for it, and serves it under the source's name. */
export function isDevServerName(name: string): boolean {
  if (!/^https?:/.test(name) || !URL.canParse(name)) return false;
  const { hostname, pathname, searchParams } = new URL(name);
  if (/\.(?:[cm]?ts|[jt]sx|vue|svelte|astro)$|^\/@(?:fs|id)\//.test(pathname)) return true;
  const isLoopback = /^(?:localhost|127\.0\.0\.1|\[::1\])$/.test(hostname);
  return isLoopback && (searchParams.has('t') || pathname.startsWith('/src/'));
}

/** Whether two names may be one script's, as `app.js`, `/srv/app.js` and `file:///srv/app.js?v=1` are. */
export function isSameScript(one: string | null, other: string | null): boolean {
  if (one === other || one === null || other === null) return one === other;
  const [host, otherHost] = [one, other].map((name) => /^https?:\/\/([^/]+)/.exec(name)?.[1]);
  if (host && otherHost && host !== otherHost) return false;
  const [left, right] = [pathParts(one), pathParts(other)];
  const shortest = Math.min(left.length, right.length);
  return shortest > 0 && sharedSuffixLength(left, right) === shortest;
}

/** The folders and the file name: `https://x.test/my%20app/a.js?v=1` gives `['my app', 'a.js']`. */
export function pathParts(name: string): string[] {
  const isUrl = /^[a-z][\w+.-]+:\/\//i.test(name);
  const path = name.replace(/^[a-z][\w+.-]+:\/\/[^/]*/i, '').replace(isUrl ? /[?#].*/ : /\?.*/, '');
  return decodeUrl(path)
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.' && part !== '..');
}

/** The paths that the script could have if the dump was written on this machine. */
export function localPaths(name: string): string[] {
  const isUrl = /^[a-z][\w+.-]+:/i.test(name);
  const variants = isUrl ? [pathOf(name)] : [name, decodeUrl(name.replace(/\?.*/, ''))];
  return [...new Set(variants)]
    .filter((path): path is string => path !== undefined && !isOnAnotherHost(path))
    .map((path) => (isAbsolute(path) ? path : resolve(path)));
}

/**
 * How many trailing parts another path must share with this one to match it. A file of a package
 * needs the package's name too: `node_modules/zod/index.js` needs 2, and `src/index.js` needs 1.
 */
export function minimumSharedParts(parts: readonly string[]): number {
  const index = parts.lastIndexOf('node_modules');
  return index < 0 ? 1 : parts.length - index - 1;
}

/** How many trailing parts two paths have in common. */
export function sharedSuffixLength(left: readonly string[], right: readonly string[]): number {
  let count = 0;
  while (count < left.length && left.at(-1 - count) === right.at(-1 - count)) count++;
  return count;
}
