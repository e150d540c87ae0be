// Pairs the steps of a source with the places in a running script at which the engine can stop.
import { type BreakLocation, breakLocationsIn } from '../live/logpoints.js';
import type { RunningScript } from '../live/scripts.js';
import type { Session } from '../live/session.js';
import { isUnknown } from '../shared/errors.js';
import { positionAt } from '../shared/position.js';
import type { MapStep } from '../source/originals.js';
import { enclosingFunction } from '../syntax/enclosing.js';
import { contains } from '../syntax/flow.js';
import { isFunction, nodeAt, skipTrivia, startOf } from '../syntax/nodes.js';
import { type Node, parse, sourceOfTree } from '../syntax/parse.js';
import {
  conditionOf,
  firstRunOffset,
  isStep,
  returnEndingAt,
  stepAround,
} from '../syntax/steps.js';
import { mapPositionAt } from './compiled.js';
import { textOfScript } from './origin.js';
import { offsetInScript, writtenAt, writtenNear } from './running.js';
import { runningRanges } from './script-sources.js';

export interface StepLocation extends BreakLocation {
  /** The node of the running text at this place. */
  readonly running: Node;
  /** The node of the source that it comes from, and that node's step. */
  readonly written: Node;
  readonly step: Node | undefined;
  /** The offset of the place in the source. */
  readonly offset: number;
}

/** A loaded script, and the maps from it to one of its sources. */
export interface MappedScript {
  readonly id: string;
  readonly script: RunningScript;
  readonly steps: readonly MapStep[];
}

/** The places that come from the lines of a source, from the node `first` to `node`, in the order of the running text. */
export function locationsOfNode(
  session: Session,
  mapped: MappedScript,
  node: Node,
  first = node,
): StepLocation[] {
  const { id, script, steps } = mapped;
  const source = sourceOfTree(node);
  const range = {
    // A map that gives lines only has everything in the first column.
    start: { line: positionAt(source, skipTrivia(source.text, first.pos)).line, column: 1 },
    end: positionAt(source, node.end),
  };
  // The engine stops at the `if` before a mapped condition, and just past the end of a `return`.
  const locations = runningRanges(script, steps, range).flatMap(({ start, end }) =>
    breakLocationsIn(
      session,
      id,
      { ...start, column: Math.max(1, start.column - 'if ('.length) },
      { ...end, column: end.column + 2 },
    ),
  );
  const distinct = new Map(
    locations.map((each) => [`${each.line}:${each.column}:${each.type}`, each]),
  );
  return [...distinct.values()].flatMap(
    (location) => describeLocation(mapped, location, node) ?? [],
  );
}

/**
 * The places that are reached just before a step runs. There is one, unless a minifier has copied
 * the step into several functions. A compiler may also map code of its own to the step, such as the
 * getter of an export, but that code is always in a more deeply nested function.
 */
export function entriesOfStep(step: Node, locations: readonly StepLocation[]): StepLocation[] {
  const own = locations.filter(
    (location) => location.step === step && !holdsEarlierStep(location, locations),
  );
  const outermost = Math.min(...own.map(({ running }) => functionDepth(running)));
  const candidates = own.filter(({ running }) => functionDepth(running) === outermost);
  const owners = new Set(candidates.map(({ running }) => enclosingFunction(running)));
  return [...owners].map((owner) => {
    const inOwner = candidates.filter(({ running }) => enclosingFunction(running) === owner);
    return inOwner.find(({ offset }) => offset >= firstRunOffset(step)) ?? inOwner[0]!;
  });
}

/**
 * The places at which running functions return. The engine shows only a function's outermost
 * variables there, so `running` is the function's body wherever the `return` stands.
 */
export function returnsOf(
  session: Session,
  { id, script }: MappedScript,
  functions: readonly Node[],
): (BreakLocation & { running: Node })[] {
  const text = { source: textOfScript(script), start: script.start };
  return functions.filter(isFunction).flatMap((fn) =>
    breakLocationsIn(
      session,
      id,
      mapPositionAt(text, startOf(fn.body!)),
      mapPositionAt(text, fn.end + 1),
      true,
    )
      .filter(({ type }) => type === 'return')
      .map((location) => ({ ...location, running: fn.body! })),
  );
}

/** A minifier turns `a(); if (b) …` into `if (a(), b) …`, whose `if` is then reached before `a()`. */
function holdsEarlierStep(
  { running, step }: StepLocation,
  locations: readonly StepLocation[],
): boolean {
  return (
    isStep(running) &&
    locations.some(
      (other) =>
        other.step &&
        other.step.end <= step!.pos &&
        other.running !== running &&
        contains(running, other.running),
    )
  );
}

function describeLocation(
  { script, steps }: MappedScript,
  location: BreakLocation,
  node: Node,
): StepLocation | undefined {
  const tree = parse(textOfScript(script));
  const stop = offsetInScript(script, location);
  // The engine may have no other place in `return x`, and this one is at the statement's end.
  const runningOffset = location.type === 'return' && stop ? returnEndingAt(tree, stop) : stop;
  if (runningOffset === undefined) return undefined;
  const running = nodeAt(tree, runningOffset);
  const source = sourceOfTree(node);
  const at = writtenNear(
    script,
    mappedOffsetOf(script, running, runningOffset),
    steps.length === 0,
  );
  if (isUnknown(at) || at.source !== source) return undefined;
  const offset = at.origin.isLineOnly ? skipTrivia(source.text, at.offset) : at.offset;
  const written = nodeAt(at.tree, offset);
  return { ...location, running, written, step: stepAround(written), offset };
}

/** esbuild gives the `if` of an `else if` no mapping, so its condition stands in for it. */
function mappedOffsetOf(script: RunningScript, running: Node, offset: number): number {
  const condition = conditionOf(running);
  return condition && isUnknown(writtenAt(script, offset)) ? startOf(condition) : offset;
}

function functionDepth(node: Node): number {
  const owner = enclosingFunction(node);
  return owner ? 1 + functionDepth(owner) : 0;
}
