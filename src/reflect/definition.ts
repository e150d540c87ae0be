// Finds a function object's syntax node, first in the running script and then in the original
// source.
import { readScriptFile } from '../callsite/disk-checks.js';
import { textOfScript } from '../callsite/origin.js';
import { offsetInScript, writtenAt, writtenNear } from '../callsite/running.js';
import {
  type FunctionInternals,
  inspectFunction,
  isNativeText,
  runningText,
} from '../live/functions.js';
import { type EngineLocation, type RunningScript, scriptWithId } from '../live/scripts.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown, isUnsupported } from '../shared/errors.js';
import { lineStarts, type SourceText } from '../shared/position.js';
import {
  adjacentOffsetsOf,
  counterpartAmong,
  definitionAdjacentTo,
  definitionsStartingIn,
  definitionWithHeadAt,
  hasSameHead,
  headBoundsOf,
  headOffsetsOf,
} from '../syntax/definition-anchors.js';
import {
  asFunctionObject,
  type Definition,
  definitionSpanning,
  isDefinition,
  methodsOf,
  parseDefinition,
} from '../syntax/functions.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { isFunction, nameOf, startOf } from '../syntax/nodes.js';
import { parse, treeOf } from '../syntax/parse.js';

/** A function's syntax in the running code, and in the original source if that can be found. */
export interface LocatedDefinition {
  readonly running: Definition;
  readonly script?: RunningScript;
  readonly written?: OriginalDefinition;
  /**
   * No original was found, and the running names are a minifier's or a compiler's.
   */
  readonly renamed: boolean;
}

export interface OriginalDefinition {
  readonly source: SourceText;
  readonly node: Definition;
  /** The source is newer than the running code, so it can be trusted only where the two match. */
  readonly newer: boolean;
}

/** Like `inspectFunction`, but returns an empty result on a runtime that has no inspector. */
export function tryInspectFunction(fn: Callable): FunctionInternals {
  try {
    return inspectFunction(fn);
  } catch (error) {
    if (isUnsupported(error)) return {};
    throw error;
  }
}

/** Finds a function's syntax. Returns `undefined` if it has no text, as for a built-in function. */
export function locateDefinition(
  fn: Callable,
  location: EngineLocation | undefined,
): LocatedDefinition | undefined {
  const text = runningText(fn);
  if (isNativeText(text)) return undefined;
  const script = location && scriptWithId(location.scriptId);
  const running = script && findRunning(script, location, text);
  if (!running) {
    const parsed = parseDefinition(text);
    return parsed && { running: parsed, script, renamed: false };
  }
  // Code from `eval` has no URL, and its running text is its only source.
  if (script.url === '') return { running, script, renamed: false };
  const written = findOriginal(script, running);
  const renamed =
    !written &&
    (isMinifiedAt(treeOf(running), running.end - 1) || hasInventedNames(script, running));
  return { running, script, written, renamed };
}

/** Whether a parameter has a name that the source lacks, as `_x` in the wrapper that Babel gives an async function. */
function hasInventedNames(script: RunningScript, running: Definition): boolean {
  const near = writtenNear(script, startOf(running));
  const source = isUnknown(near) ? readScriptFile(script.url) : near.source;
  if (!source || !isFunction(running)) return false;
  const words = new Set(source.text.match(/[\w$\u0080-\uffff]+/g));
  return running.parameters.some(
    ({ name }) => nameOf(name) !== undefined && !words.has(nameOf(name)!),
  );
}

function findRunning(
  script: RunningScript,
  location: EngineLocation,
  text: string,
): Definition | undefined {
  const offset = offsetInScript(script, location) ?? -1;
  const start = script.text.lastIndexOf(text, offset);
  if (start < 0 || start + text.length <= offset) return undefined;
  return definitionSpanning(parse(textOfScript(script)), start, start + text.length);
}

/**
 * Maps a running definition to the original one. A coarse map sends the whole head to the start of
 * its line or statement, where another definition may stand, so then the line is searched.
 */
function findOriginal(script: RunningScript, running: Definition): OriginalDefinition | undefined {
  const mapped = findByAnchors(script, running);
  if (mapped && hasSameHead(running, mapped.node)) return mapped;
  const [start, end] = headBoundsOf(running).map((offset) => writtenNear(script, offset));
  if (!start || !end || isUnknown(start) || isUnknown(end)) return mapped;
  const isCoarse = start.source === end.source && start.offset === end.offset;
  if (!isCoarse || isMinifiedAt(treeOf(running), running.end - 1)) return mapped;
  const { source, tree, origin } = start;
  const starts = lineStarts(source);
  const { line } = origin.position;
  const onLine = definitionsStartingIn(tree, starts[line - 1]!, starts[line] ?? Infinity);
  const node = counterpartAmong(onLine, running);
  if (node) return { source, node, newer: origin.newer ?? false };
  // A compiler that rewrites a head also maps all of it to the start of the definition.
  return onLine.length <= 1 ? mapped : undefined;
}

/**
 * A source map has mappings for only some tokens, so this tries several in and around the head until
 * one leads to a definition.
 */
function findByAnchors(script: RunningScript, running: Definition): OriginalDefinition | undefined {
  const searches = [
    ...headOffsetsOf(running).map((offset) => [offset, definitionWithHeadAt] as const),
    ...adjacentOffsetsOf(running).map((offset) => [offset, definitionAdjacentTo] as const),
  ];
  for (const [anchor, find] of searches) {
    const location = writtenAt(script, anchor);
    if (isUnknown(location)) continue;
    const found = find(location.tree, location.offset);
    const node = found && asFunctionObject(found);
    if (node && (isFunction(running) || !isFunction(node))) {
      return { source: location.source, node, newer: location.origin.newer ?? false };
    }
  }
  // A compiler may leave a decorated class's head unmapped, but its methods still lead to the
  // class.
  for (const method of methodsOf(running)) {
    const written = findOriginal(script, method);
    const node = written && (isFunction(written.node) ? written.node.parent : written.node);
    if (node && isDefinition(node) && !isFunction(node)) return { ...written, node };
  }
  return undefined;
}
