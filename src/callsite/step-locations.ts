// Pairs the steps of a source with the places in a running script at which the engine can stop.
import { type BreakLocation, breakLocationsIn } from '../live/logpoints.js';
import type { RunningScript } from '../live/scripts.js';
import type { Session } from '../live/session.js';
import { isUnknown } from '../shared/errors.js';
import { positionAt } from '../shared/position.js';
import type { MapStep } from '../source/originals.js';
import { enclosingFunction } from '../syntax/enclosing.js';
import { isFunction, nodeAt, skipTrivia, startOf } from '../syntax/nodes.js';
import { type Node, parse, sourceOfTree } from '../syntax/parse.js';
import { firstRunOffset, stepAround } from '../syntax/steps.js';
import { mapPositionAt } from './compiled.js';
import { textOfScript } from './origin.js';
import { offsetInScript, writtenNear } from './running.js';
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

/** The places that come from the lines of a source's node, in the order of the running text. */
export function locationsOfNode(
  session: Session,
  mapped: MappedScript,
  node: Node,
): StepLocation[] {
  const { id, script, steps } = mapped;
  const source = sourceOfTree(node);
  const range = {
    // A map that gives lines only has everything in the first column.
    start: { line: positionAt(source, skipTrivia(source.text, node.pos)).line, column: 1 },
    end: positionAt(source, node.end),
  };
  return runningRanges(script, steps, range)
    .flatMap(({ start, end }) => breakLocationsIn(session, id, start, end))
    .flatMap((location) => describeLocation(mapped, location, node) ?? []);
}

/**
 * The places that are reached just before a step runs. There is one, unless a minifier has copied
 * the step into several functions. A compiler may also map code of its own to the step, such as the
 * getter of an export, but that code is always in a more deeply nested function.
 */
export function entriesOfStep(step: Node, locations: readonly StepLocation[]): StepLocation[] {
  const own = locations.filter((location) => location.step === step);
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

function describeLocation(
  { script, steps }: MappedScript,
  location: BreakLocation,
  node: Node,
): StepLocation | undefined {
  const runningOffset = offsetInScript(script, location);
  if (runningOffset === undefined) return undefined;
  const running = nodeAt(parse(textOfScript(script)), runningOffset);
  const source = sourceOfTree(node);
  const at = writtenNear(script, runningOffset, steps.length === 0);
  if (isUnknown(at) || at.source !== source) return undefined;
  const offset = at.origin.isLineOnly ? skipTrivia(source.text, at.offset) : at.offset;
  const written = nodeAt(at.tree, offset);
  return { ...location, running, written, step: stepAround(written), offset };
}

function functionDepth(node: Node): number {
  const owner = enclosingFunction(node);
  return owner ? 1 + functionDepth(owner) : 0;
}
