// Loads the source map that a script links to.
import { memoizeAttempts } from '../shared/attempt.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import type { SourceText } from '../shared/position.js';
import { mapLinkOf } from './map-comment.js';
import { parseSourceMap, type SourceMap } from './source-map.js';
import { dataUrlText, resolveMapUrl } from './urls.js';

export { mapLinkOf };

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

/** The map in a `data:` URL. Its sources are relative to `base`, the script's own path or URL. */
export function mapInDataUrl(url: string, base: string): SourceMap | Unknown {
  return readMap(dataUrlText(url) ?? '', base);
}

const inlineMap = memoizeAttempts(
  (script: SourceText) => mapInDataUrl(mapLinkOf(script)!, script.file),
  isUnknown,
);

function readMap(text: string, base: string): SourceMap | Unknown {
  const map = parseSourceMap(text, base);
  return isUnknown(map) ? { reason: `its source map is broken: ${map.reason}` } : map;
}
