// Interprets the URLs that scripts and maps hold: links to maps, and the names of sources.
import { dirname, isAbsolute, resolve } from 'node:path';
import { isFile, pathOf } from './files.js';

/**
 * Resolves a map's link or source against the file `from`. The result is a path, or a URL if `from`
 * was fetched. It is `undefined` for another host's file and for an absolute URL that is not `file:`.
 *
 * The standard asks for a URL, but many tools write a plain path. So `a%20b.js` is tried both as it
 * is and as `a b.js`, and then without a query or fragment.
 */
export function resolveMapUrl(reference: string, from: string): string | undefined {
  if (/^[a-z][\w+.-]+:/i.test(reference)) {
    const path = pathOf(reference.replace(/^file:/i, 'file:'));
    return path === undefined || isOnAnotherHost(path, from) ? undefined : path;
  }
  if (/^https?:/.test(from))
    return URL.canParse(reference, from) ? new URL(reference, from).href : undefined;
  // A drive letter names no file outside Windows.
  if (/^[a-z]:[\\/]/i.test(reference) && !isAbsolute(reference)) return undefined;
  const decoded = [reference, withoutQuery(reference)].map((url) => withSlashes(decodeUrl(url)));
  const variants = [reference, withSlashes(reference), ...decoded];
  const paths = variants.map((variant) => resolve(dirname(from), variant));
  if ([...variants, ...paths].some((path) => isOnAnotherHost(path, from))) return undefined;
  return [...new Set(paths)].find(isFile) ?? paths[2];
}

/**
 * Whether a decoded path is on a network share, other than the one that holds the file `from`. On
 * Windows, even checking that such a path exists would contact its host.
 */
export function isOnAnotherHost(path: string, from = ''): boolean {
  const share = shareOf(path);
  return share !== undefined && share !== shareOf(from);
}

/** `//host/share` for `\\Host\share\a.js`, or `undefined` for a local path. */
function shareOf(path: string): string | undefined {
  return /^\/\/(?:[?.]\/unc\/)?[^/]*\/*[^/]*/.exec(withSlashes(path).toLowerCase())?.[0];
}

/** In a `file:` or `http:` URL, a backslash separates folders on every system. */
export function withSlashes(url: string): string {
  return url.replaceAll('\\', '/');
}

/** Removes a fragment too. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, '');
}

/** Decodes percent escapes. A `%` that starts none, or escapes that are not UTF-8, stay as they are. */
export function decodeUrl(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/**
 * The body of a `data:` URL by the rules of WHATWG Fetch, or `undefined` if it has none. A `charset`
 * is ignored, because ECMA-426 reads every map as UTF-8.
 */
export function dataUrlText(url: string): string | undefined {
  const content = url.split('#', 1)[0]!.replace(/[\t\n\r]/g, '');
  const comma = content.indexOf(',');
  if (comma < 0) return undefined;
  const body = decodeUrl(content.slice(comma + 1));
  const isBase64 = /; *base64 *$/i.test(content.slice(0, comma));
  return (isBase64 ? Buffer.from(body, 'base64').toString() : body).replace(/^\uFEFF/, '');
}
