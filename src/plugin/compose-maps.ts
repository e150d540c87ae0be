// Rollup and Vite join the maps of their plugins. Under esbuild and webpack each step does that itself.
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { sourceText } from '../source/files.js';
import { resolveSource } from '../source/originals.js';
import { sourceCount, type SourceMap, toIndexedSourcesJson } from '../source/source-map.js';
import { type RawMap, usableLinkedMap } from './earlier-steps.js';
import type { Transformed } from './transform.js';

const LAST_MAP_COMMENT = /\/[/*][#@]\s*sourceMappingURL=(?![^]*sourceMappingURL=).*/;

/** Tells which of a map's sources is the output of the step before. */
type IsEarlierOutput = (name: string, content: string | null | undefined) => boolean;

/** One map for two steps in a row, from the output of `later` to the sources of `earlier`. */
export function composeMaps(
  later: RawMap,
  earlier: RawMap,
  isEarlierOutput: IsEarlierOutput = () => true,
): object {
  const composed = remapping(later as SourceMapInput, (name, context) => {
    if (context.depth > 1 || !isEarlierOutput(name, contentOf(later, name))) return null;
    // The names in `earlier` are to stay as they are, and not to be resolved against this one.
    context.source = '';
    return earlier as SourceMapInput;
  });
  return { ...composed };
}

function contentOf(map: RawMap, name: string): string | null | undefined {
  const { sources, sourcesContent } = (typeof map === 'string' ? JSON.parse(map) : map) as {
    sources: string[];
    sourcesContent?: (string | null)[];
  };
  return sourcesContent?.[sources.length === 1 ? 0 : sources.indexOf(name)];
}

/**
 * The plugin's output with a map that leads through the earlier steps too. A `sourceMappingURL`
 * comment is removed, since it describes the text before the change.
 */
export function withEarlierMap(
  { code, map }: NonNullable<Transformed>,
  text: string,
  file: string,
  inputMap?: RawMap,
): { code: string; map: object | undefined } {
  const linked = usableLinkedMap(sourceText(file, text));
  const earlier = inputMap ?? (linked && withResolvedSources(linked));
  const plain = map ? { ...map } : undefined;
  return {
    code: linked ? code.replace(LAST_MAP_COMMENT, '') : code,
    map: plain && earlier ? composeMaps(plain, earlier) : plain,
  };
}

/** A map's sources are relative to the map's file, which the bundler doesn't know. */
function withResolvedSources(map: SourceMap): object {
  const sources = Array.from({ length: sourceCount(map) }, (_, source) =>
    resolveSource({ map, source }),
  );
  return {
    ...toIndexedSourcesJson(map),
    sources: sources.map(({ file }) => file),
    sourcesContent: sources.map(({ embedded }) => embedded?.text ?? null),
  };
}
