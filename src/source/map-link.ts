import { dirname, resolve } from 'node:path';
import { memoize } from '../shared/cache.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import type { SourceText } from '../shared/position.js';
import { isFile, pathOf } from './files.js';
import { parseSourceMap, type SourceMap } from './source-map.js';

/** The URL in a script's closing `sourceMappingURL` comment. One that code follows doesn't count. */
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

/** The map that a script links to: `undefined` if it links to none. */
export function linkedMap(
  script: SourceText,
  read: (file: string) => SourceText | undefined,
): SourceMap | Unknown | undefined {
  const link = mapLinkOf(script);
  if (link === undefined) return undefined;
  if (link.startsWith('data:')) return inlineMap(script);
  const file = resolveMapUrl(link, script.file);
  const disk = file === undefined ? undefined : read(file);
  return disk ? mapInFile(disk) : { reason: `its source map ${link} is missing` };
}

export const mapInFile = memoize((source: SourceText) => readMap(source.text, source.file));

const inlineMap = memoize((script: SourceText) => {
  const link = mapLinkOf(script)!;
  const comma = link.indexOf(',');
  const data = link.slice(comma + 1);
  const isBase64 = link.slice(0, comma).endsWith(';base64');
  return readMap(isBase64 ? Buffer.from(data, 'base64').toString() : decodeUrl(data), script.file);
});

function readMap(text: string, base: string): SourceMap | Unknown {
  const map = parseSourceMap(text, base);
  return isUnknown(map) ? { reason: `its source map is broken: ${map.reason}` } : map;
}

/**
 * The path that a reference in `from` names; `undefined` for a URL that is not a file's.
 * The standard says URL, but many tools write a plain path, so the spelling that exists wins.
 */
export function resolveMapUrl(reference: string, from: string): string | undefined {
  if (/^[a-z][\w+.-]+:/i.test(reference)) return pathOf(reference);
  // On Windows, even looking at such a path would reach another host.
  if (/^[\\/]{2}/.test(reference)) return undefined;
  if (/^https?:/.test(from))
    return URL.canParse(reference, from) ? new URL(reference, from).href : undefined;
  const spellings = [reference, decodeUrl(reference), decodeUrl(reference.replace(/[?#].*/, ''))];
  const paths = spellings.map((spelling) => resolve(dirname(from), spelling));
  return paths.find(isFile) ?? paths[1];
}

export function decodeUrl(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
