// Accounts for the steps that a file went through before it reached the plugin: another loader or
// plugin, which may pass a source map along, or a compiler that left a `sourceMappingURL` comment.
import { isUnknown } from '../shared/errors.js';
import { offsetAt, type SourceText } from '../shared/position.js';
import { readSource, sourceText } from '../source/files.js';
import { linkedMap } from '../source/map-link.js';
import { followSource } from '../source/originals.js';
import { mappingAt, parseSourceMap, type SourceMap } from '../source/source-map.js';
import type { OriginalOf } from './written-use.js';

/** A source map as bundlers pass it around: an object or its JSON. */
export type RawMap = object | string;

/**
 * The way from `text` back to what was written, or `undefined` if `text` is just that. `inputMap`
 * gives the bundler's map of the earlier steps, and is called only if there is a call to label.
 */
export function findOriginals(
  text: string,
  file: string,
  inputMap?: () => RawMap | undefined,
): OriginalOf | undefined {
  const source = sourceText(file, text);
  const linked = usableLinkedMap(source);
  if (linked) return originalsThrough(source, () => linked);
  if (isAsOnDisk(source)) return undefined;
  return originalsThrough(source, () => {
    const raw = inputMap?.();
    const map = raw && parseSourceMap(typeof raw === 'string' ? raw : JSON.stringify(raw), file);
    return map && !isUnknown(map) ? map : undefined;
  });
}

export function usableLinkedMap(source: SourceText): SourceMap | undefined {
  const map = linkedMap(source, readSource);
  return map && !isUnknown(map) ? map : undefined;
}

/** A virtual module has no file, and so nothing to differ from. */
function isAsOnDisk({ file, text }: SourceText): boolean {
  return (readSource(file)?.text ?? text) === text;
}

function originalsThrough(changed: SourceText, loadMap: () => SourceMap | undefined): OriginalOf {
  let loaded: { map: SourceMap | undefined } | undefined;
  return (position) => {
    const { map } = (loaded ??= { map: loadMap() });
    const mapping = map && mappingAt(map, position);
    if (!mapping || mapping.isLineOnly) return undefined;
    // A segment may start in the indentation. One that starts at an earlier token is that token's.
    const end = offsetAt(changed, position)!;
    const skipped = changed.text.slice(end - (position.column - mapping.generatedColumn), end);
    if (skipped.trim() !== '') return undefined;
    const original = followSource({ map, source: mapping.source }, mapping.position, []);
    const { source } = original;
    // After a step that left no map, a bundler takes that step's output for the original.
    if (isUnknown(source) || original.isLineOnly || !isAsOnDisk(source)) return undefined;
    return { source, position: original.position };
  };
}
