import { dirname, resolve } from 'node:path';
import { memoizeAttempts } from '../shared/attempt.js';
import { memoize } from '../shared/cache.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import type { SourceText } from '../shared/position.js';
import { isFile, pathOf } from './files.js';
import { parseSourceMap, type SourceMap } from './source-map.js';

/** The URL in a script's closing `sourceMappingURL` comment. A comment before code is ignored. */
export const mapLinkOf = memoize(({ text }: SourceText): string | undefined => {
  const marker = text.lastIndexOf('sourceMappingURL=');
  if (marker < 0 || !/\/[/*][#@] ?$/.test(text.slice(Math.max(0, marker - 4), marker))) {
    return undefined;
  }
  const [first = '', ...rest] = text.slice(marker + 'sourceMappingURL='.length).split('\n');
  const link = first.replace(/\*\/\s*$/, '').trim();
  // Runners close their wrapper function after the comment.
  const isLast = rest.every((line) => /^\s*(?:\/[/*].*|[\s});]*)$/s.test(line));
  return isLast && link && !/["`]|'\)*;?$/.test(link) ? link : undefined;
});

/** The map that a script links to, or `undefined` if it has no link. `read` loads a map's file. */
export function linkedMap(
  script: SourceText,
  read: (file: string) => SourceText | undefined,
): SourceMap | Unknown | undefined {
  const link = mapLinkOf(script);
  if (link === undefined) return undefined;
  if (link.startsWith('data:')) return inlineMap(script);
  const file = resolveMapUrl(link, script.file);
  const disk = file === undefined ? undefined : read(file);
  return disk
    ? mapInFile(disk)
    : { reason: `its source map ${link} is missing; deploy it with the script` };
}

export const mapInFile = memoizeAttempts(
  (source: SourceText) => readMap(source.text, source.file),
  isUnknown,
);

const inlineMap = memoizeAttempts((script: SourceText) => {
  const link = mapLinkOf(script)!;
  const comma = link.indexOf(',');
  const data = link.slice(comma + 1);
  const isBase64 = link.slice(0, comma).endsWith(';base64');
  return readMap(isBase64 ? Buffer.from(data, 'base64').toString() : decodeUrl(data), script.file);
}, isUnknown);

function readMap(text: string, base: string): SourceMap | Unknown {
  const map = parseSourceMap(text, base);
  return isUnknown(map) ? { reason: `its source map is broken: ${map.reason}` } : map;
}

/**
 * Resolves a map's link or source against the file `from`. The result is a path, or a URL if `from`
 * was fetched, or `undefined` for an absolute URL that is not `file:`. The standard asks for a URL,
 * but many tools write a plain path, so `a%20b.js` is tried both as it is and as `a b.js`.
 */
export function resolveMapUrl(reference: string, from: string): string | undefined {
  if (/^[a-z][\w+.-]+:/i.test(reference)) return pathOf(reference);
  // On Windows this is a network path, and even checking that it exists would contact another host.
  if (/^[\\/]{2}/.test(reference)) return undefined;
  if (/^https?:/.test(from))
    return URL.canParse(reference, from) ? new URL(reference, from).href : undefined;
  const variants = [reference, decodeUrl(reference), decodeUrl(reference.replace(/[?#].*/, ''))];
  const paths = variants.map((variant) => resolve(dirname(from), variant));
  return paths.find(isFile) ?? paths[1];
}

export function decodeUrl(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
