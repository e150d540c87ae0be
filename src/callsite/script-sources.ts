// The way back from a source to a loaded script: which files the script was made from, and which
// parts of it come from a part of one of them.
import type { RunningScript } from '../live/scripts.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import {
  comparePositions,
  lineStarts,
  offsetAt,
  type Position,
  type SourceText,
} from '../shared/position.js';
import { readSource } from '../source/files.js';
import { linkedMap, mapLinkOf } from '../source/map-link.js';
import { followSource, type MapStep, MAXIMUM_CHAIN, resolveSource } from '../source/originals.js';
import { generatedRanges, type Range, sourceCount } from '../source/source-map.js';
import { mapPositionAt } from './compiled.js';
import { offsetOfFileIn, readScriptFile } from './disk-checks.js';
import { textOfScript } from './origin.js';

/** A file that a script was made from. */
export interface ScriptSource {
  readonly file: string;
  /** The maps from the script to the file. There are none if the file runs as it is. */
  readonly steps: readonly MapStep[];
}

const TEXT_START: Position = { line: 1, column: 1 };

/** The files that a script's maps lead to, and then the script's own file if it runs as it is. */
export function sourcesOfScript(script: RunningScript): ScriptSource[] {
  const { text, offset } = mappedTextOf(script);
  const sources = sourcesBelow(text, []);
  return offset === undefined ? sources : [...sources, { file: text.file, steps: [] }];
}

export function textOfSource(script: RunningScript, { steps }: ScriptSource): SourceText | Unknown {
  const last = steps.at(-1);
  if (!last) return mappedTextOf(script).text;
  return followSource(last, TEXT_START, steps.slice(0, -1)).source;
}

/** The parts of a script, in the engine's positions, that come from a range of one of its sources. */
export function runningRanges(
  script: RunningScript,
  steps: readonly MapStep[],
  range: Range,
): Range[] {
  let ranges = [range];
  for (const { map, source } of steps.toReversed()) {
    ranges = joinAdjacent(generatedRanges(map, source, ranges));
  }
  const { text, offset } = mappedTextOf(script);
  const toEngine = ({ line, column }: Position): Position => {
    const position = column === Infinity ? { line: line + 1, column: 1 } : { line, column };
    if (offset === undefined) return position;
    const inFile = offsetAt(text, position) ?? lineStarts(text)[line] ?? text.text.length;
    return mapPositionAt({ source: textOfScript(script), start: script.start }, offset + inFile);
  };
  return ranges.map(({ start, end }) => ({ start: toEngine(start), end: toEngine(end) }));
}

/** The text whose positions the script's map gives, with its offset if it is the file on disk. */
function mappedTextOf(script: RunningScript): { text: SourceText; offset?: number } {
  const disk = readScriptFile(script.url);
  const offset = disk ? offsetOfFileIn(script)(disk) : -1;
  return disk && offset >= 0 ? { text: disk, offset } : { text: textOfScript(script) };
}

function sourcesBelow(text: SourceText, before: readonly MapStep[]): ScriptSource[] {
  const map = before.length < MAXIMUM_CHAIN ? linkedMap(text, readSource) : undefined;
  if (!map || isUnknown(map) || before.some((step) => step.map === map)) return [];
  return Array.from({ length: sourceCount(map) }, (_, source) => {
    const steps = [...before, { map, source }];
    const { file, embedded } = resolveSource({ map, source });
    // Only JavaScript can be the output of an earlier build step.
    const inner = /\.[cm]?js$/.test(file) ? (embedded ?? readSource(file)) : undefined;
    const deeper = inner && mapLinkOf(inner) !== undefined ? sourcesBelow(inner, steps) : [];
    return deeper.length > 0 ? deeper : [{ file, steps }];
  }).flat();
}

function joinAdjacent(ranges: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    const isAdjacent =
      last &&
      (comparePositions(last.end, range.start) === 0 ||
        (last.end.column === Infinity && range.start.line === last.end.line + 1));
    if (isAdjacent) joined[joined.length - 1] = { start: last.start, end: range.end };
    else joined.push(range);
  }
  return joined;
}
