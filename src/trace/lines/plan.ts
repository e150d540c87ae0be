// Works out, once for a function's code, where its logpoints stand and what each of them reads.
import { EDITED } from '../../callsite/compiled.js';
import { offsetInScript } from '../../callsite/running.js';
import { sourcesOfScript } from '../../callsite/script-sources.js';
import {
  entriesOfStep,
  locationsOfNode,
  type MappedScript,
  returnsOf,
  type StepLocation,
} from '../../callsite/step-locations.js';
import { inspectFunction } from '../../live/functions.js';
import type { RunningScript } from '../../live/scripts.js';
import type { Session } from '../../live/session.js';
import { locateDefinition } from '../../reflect/definition.js';
import { unwrap } from '../../reflect/wrappers.js';
import { BoundedCache } from '../../shared/cache.js';
import type { Callable } from '../../shared/callable.js';
import { isUnknown, type Unknown } from '../../shared/errors.js';
import { comparePositions, type Position, type SourceText } from '../../shared/position.js';
import { enclosingFunction } from '../../syntax/enclosing.js';
import { contains, repeatedPartOf, returnedName } from '../../syntax/flow.js';
import { findEarlyRead } from '../../syntax/initialization.js';
import { isFunction } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/parse.js';
import { areSame } from '../../syntax/same-call.js';
import { stepsIn } from '../../syntax/steps.js';
import { createVariableFinder, type WatchedVariable } from './variables.js';

/** Where one logpoint stands. */
export interface Point {
  readonly position: Position;
  /** `repeat` starts a later round of a loop. */
  readonly kind: 'step' | 'repeat' | 'return';
  /** The source's step; missing at a return whose statement has a logpoint of its own. */
  readonly step: Node | undefined;
  /** The source's function that it is in: the traced one, or one written inside that. */
  readonly owner: Node;
  /** It is the first place that a call of that function reaches. */
  readonly isEntry: boolean;
  readonly variables: readonly WatchedVariable[];
  /** The `x` of a `return x` that can't be read at this point. The call's result shows its value. */
  readonly returned?: WatchedVariable | undefined;
}

export interface LinePlan {
  readonly scriptId: string;
  readonly script: RunningScript;
  readonly source: SourceText;
  /** The traced function in the source, and in the running text. */
  readonly written: Node;
  readonly running: Node;
  /** The running function that has its steps. It is another where `async` was compiled away. */
  readonly body: Node;
  readonly points: readonly Point[];
}

/** Closures of one piece of code share a plan. Each plan keeps two syntax trees alive. */
const plans = new BoundedCache<string, LinePlan>(200);

export function planLines(session: Session, fn: Callable): LinePlan | Unknown {
  const inner = unwrap(fn);
  const { location, target } = inspectFunction(inner);
  if (target) return planLines(session, target);
  const key = `${location?.scriptId}:${location?.line}:${location?.column}`;
  const known = plans.get(key);
  if (known) return known;
  const { running, script, written } = locateDefinition(inner, location) ?? {};
  if (!running || !script || !location || script.url.startsWith('node:'))
    return { reason: 'it is built in, and has no source' };
  if (!written || !isFunction(written.node)) {
    return { reason: 'its source is unknown; run it from its file, or build it with a source map' };
  }
  if (written.newer && !areSame([running], [written.node])) return { reason: EDITED };
  const { steps = [] } =
    sourcesOfScript(script).find(({ file }) => file === written.source.file) ?? {};
  const mapped = { id: location.scriptId, script, steps };
  const found = pointsOf(session, mapped, written.node);
  if (isUnknown(found)) return found;
  return plans.set(key, {
    ...found,
    scriptId: mapped.id,
    script,
    source: written.source,
    written: written.node,
    running,
  });
}

function pointsOf(
  session: Session,
  mapped: MappedScript,
  fn: Node,
): Pick<LinePlan, 'points' | 'body'> | Unknown {
  const locations = locationsOfNode(session, mapped, fn);
  const steps = stepsIn(fn, fn.pos, fn.end).filter(
    (step) => step !== fn && contains(fn, enclosingFunction(step) ?? step.parent),
  );
  const entries = steps.flatMap((step) => entriesOfStep(step, locations));
  // Each running function with steps, and the source's function that they belong to.
  const owners = new Map<Node, Node>();
  for (const { running, step } of entries) {
    const holder = enclosingFunction(running);
    // A minifier may have moved an inner function's steps into the outer one.
    if (holder && owners.get(holder) !== fn) owners.set(holder, enclosingFunction(step!)!);
  }
  // Compiled for ES5, the body of a loop may be a function of its own.
  const body = [...owners].find(([, owner]) => owner === fn)?.[0];
  if (!body) return { reason: 'no statement of it is left in the running code' };
  const early = [...owners.keys()].map(findEarlyRead).find(Boolean);
  if (early) {
    return {
      reason: `it may read ${early} before its declaration, and tracing would keep that from throwing; declare it earlier`,
    };
  }
  const variablesAt = createVariableFinder(mapped.script, fn);
  const pointAt = (position: Position, running: Node, kind: Point['kind'], step?: Node): Point => {
    const holder = enclosingFunction(running)!;
    const owner = owners.get(holder)!;
    const first = entries.find((entry) => enclosingFunction(entry.running) === holder);
    const variables = variablesAt(
      running,
      offsetInScript(mapped.script, position)!,
      owner,
      kind === 'return',
    );
    return { position, kind, step, owner, isEntry: first === position, variables };
  };
  const stepPoints = entries.filter(
    ({ running, type }) => type !== 'return' && owners.has(enclosingFunction(running)!),
  );
  const returns = returnsOf(
    session,
    mapped,
    [...owners.keys()].filter((holder) => holder === body || owners.get(holder) !== fn),
  ).map((each) => {
    const entry = entries.find(
      (other) => other.type === 'return' && comparePositions(other, each) === 0,
    );
    const point = pointAt(entry ?? each, each.running, 'return', entry?.step);
    const name = entry && point.owner === fn && returnedName(entry.step!);
    const inScope = name ? pointAt(entry, entry.running, 'step').variables : [];
    const returned = inScope.find(
      (variable) => variable.name === name && !point.variables.includes(variable),
    );
    return { ...point, returned };
  });
  const points = [
    ...stepPoints.map((entry) => pointAt(entry, entry.running, 'step', entry.step)),
    ...repeatsOf(steps, locations, entries).map((each) =>
      pointAt(each, each.running, 'repeat', each.step),
    ),
    ...returns,
  ];
  return { body, points };
}

function repeatsOf(
  steps: readonly Node[],
  locations: readonly StepLocation[],
  entries: readonly StepLocation[],
): StepLocation[] {
  return steps.flatMap((step) => {
    const part = repeatedPartOf(step);
    const holder = entries.find((entry) => entry.step === step)?.running;
    const found =
      part &&
      holder &&
      locations.find(
        (each) =>
          each.step === step &&
          contains(part, each.written) &&
          enclosingFunction(each.running) === enclosingFunction(holder),
      );
    return found && !entries.includes(found) ? [found] : [];
  });
}
