// Reads source maps as people store them: plain or gzipped, in UTF-8 or UTF-16.
import { isAscii } from 'node:buffer';
import { readFileSync, realpathSync } from 'node:fs';
import { displayPath } from '../../print/paths.js';
import { BoundedCache } from '../../shared/cache.js';
import { isUnknown, messageOf, type Unknown } from '../../shared/errors.js';
import { loadBuiltin } from '../../shared/load.js';
import type { SourceText } from '../../shared/position.js';
import { fileState, sourceText } from '../../source/files.js';
import { mapInFile } from '../../source/map-link.js';
import { setSourcesContent, type SourceMap } from '../../source/source-map.js';
import { splitSourcesContent } from './sources-content.js';

export const MAP_ENDINGS = ['.map', '.map.gz', '.map.json', '.map.json.gz'];
export const MAP_EXTENSION = /\.map(?:\.json)?(?:\.gz)?$/;

const SIZE_LIMIT_MEGABYTES = 256;
const SIZE_LIMIT_BYTES = SIZE_LIMIT_MEGABYTES * 1024 * 1024;
const CACHED_BYTES = 32 * 1024 * 1024;
const LARGE_MAP_BYTES = 1024 * 1024;

const texts = new BoundedCache<string, SourceText>(CACHED_BYTES);

/** Whether a dump or a script may lead to this file: it is named as a map is, also after links. */
export function isMapFile(path: string): boolean {
  return (
    MAP_EXTENSION.test(path) &&
    fileState(path) !== undefined &&
    MAP_EXTENSION.test(realpathSync(path))
  );
}

export function readMap(path: string): SourceMap | Unknown {
  const text = readMapText(path);
  return isUnknown(text) ? text : mapInFile(text);
}

/** The text to pass to `mapInFile`. That of a large map lacks the sources, but its parsed map has them. */
export function readMapText(path: string): SourceText | Unknown {
  const key = `${fileState(path)?.version}:${path}`;
  const known = texts.get(key);
  if (known) return known;
  const bytes = readBytes(path);
  if (isUnknown(bytes)) return bytes;
  const split = bytes.length > LARGE_MAP_BYTES ? splitSourcesContent(bytes) : undefined;
  const text = sourceText(path, split?.json ?? decode(bytes));
  const map = mapInFile(text);
  if (split && !isUnknown(map)) setSourcesContent(map, split.contents);
  return texts.set(key, text, bytes.length + key.length);
}

function readBytes(path: string): Buffer | Unknown {
  const problem = (what: string): Unknown => ({
    reason: `its source map ${displayPath(path)} ${what}`,
  });
  const tooLarge = (): Unknown =>
    problem(
      `is over the size limit of ${SIZE_LIMIT_MEGABYTES} MB; build it without sourcesContent, and pass that with --maps and the project with --root`,
    );
  const state = fileState(path);
  if (!state) return problem('is not a regular file');
  if (state.bytes > SIZE_LIMIT_BYTES) return tooLarge();
  try {
    return unpack(readFileSync(path));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge()
      : problem(`cannot be read (${messageOf(error)})`);
  }
}

/** Finds the id without parsing the map. The text of a source can't match, since its quotes are escaped. */
export function debugIdOfMapFile(path: string): string | undefined {
  const bytes = readBytes(path);
  if (isUnknown(bytes)) return undefined;
  return /"debug(?:Id|_id)"\s*:\s*"([\w-]+)"/.exec(decode(bytes))?.[1];
}

function unpack(bytes: Buffer): Buffer {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  if (!isGzip) return bytes;
  return loadBuiltin('node:zlib').gunzipSync(bytes, { maxOutputLength: SIZE_LIMIT_BYTES });
}

/** JSON starts with an ASCII character, so UTF-16 shows as a zero byte even without a byte-order mark. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return bytes.toString('utf16le');
  const isBigEndian = (first === 0xfe || first === 0) && bytes.length % 2 === 0;
  if (isBigEndian) return bytes.swap16().toString('utf16le');
  // Most maps are ASCII, and copying that is several times as fast as decoding it.
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}
