import { textOfScript } from '../callsite/origin.js';
import { offsetInScript, writtenAt } from '../callsite/running.js';
import {
  type FunctionInternals,
  inspectFunction,
  isNativeText,
  runningText,
} from '../live/functions.js';
import { type EngineLocation, type RunningScript, scriptWithId } from '../live/scripts.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown, isUnsupported } from '../shared/errors.js';
import type { SourceText } from '../shared/position.js';
import {
  asFunctionObject,
  type Definition,
  definitionBeside,
  definitionSpanning,
  definitionWithHeadAt,
  isDefinition,
  landmarksOf,
  methodsOf,
  neighboursOf,
  parseDefinition,
} from '../syntax/functions.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { isFunction } from '../syntax/nodes.js';
import { parse, treeOf } from '../syntax/parse.js';

/** A function's syntax as it runs, and as it was written where that can be found. */
export interface Located {
  readonly running: Definition;
  readonly script?: RunningScript;
  readonly written?: Written;
  /** The running names may be a minifier's. */
  readonly renamed: boolean;
}

export interface Written {
  readonly source: SourceText;
  readonly node: Definition;
  /** The source is newer than the running code, and counts only as far as the two agree. */
  readonly newer: boolean;
}

/** Nothing, on a runtime that has no inspector. */
export function tryInspectFunction(fn: Callable): FunctionInternals {
  try {
    return inspectFunction(fn);
  } catch (error) {
    if (isUnsupported(error)) return {};
    throw error;
  }
}

/** `undefined` for a function that has no text, as a built-in one. */
export function locate(fn: Callable, location: EngineLocation | undefined): Located | undefined {
  const text = runningText(fn);
  if (isNativeText(text)) return undefined;
  const script = location && scriptWithId(location.scriptId);
  const running = script && findRunning(script, location, text);
  if (!running) {
    const parsed = parseDefinition(text);
    return parsed && { running: parsed, script, renamed: false };
  }
  // Code from `eval` has no name, and its running text is all there is.
  if (script.url === '') return { running, script, renamed: false };
  const written = findWritten(script, running);
  const renamed = !written && isMinifiedAt(treeOf(running), running.end - 1);
  return { running, script, written, renamed };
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

function findWritten(script: RunningScript, running: Definition): Written | undefined {
  const searches = [
    ...landmarksOf(running).map((offset) => [offset, definitionWithHeadAt] as const),
    ...neighboursOf(running).map((offset) => [offset, definitionBeside] as const),
  ];
  for (const [landmark, find] of searches) {
    const reading = writtenAt(script, landmark);
    if (isUnknown(reading)) continue;
    const found = find(reading.tree, reading.offset);
    const node = found && asFunctionObject(found);
    if (node && (isFunction(running) || !isFunction(node))) {
      return { source: reading.source, node, newer: reading.origin.newer ?? false };
    }
  }
  // A compiler may leave a decorated class's head unmapped; its members still lead to it.
  for (const method of methodsOf(running)) {
    const written = findWritten(script, method);
    const node = written && (isFunction(written.node) ? written.node.parent : written.node);
    if (node && isDefinition(node) && !isFunction(node)) return { ...written, node };
  }
  return undefined;
}
