// Turns the hits of one traced call into its lines and changes.
import type { Variables } from '../../live/functions.js';
import {
  contains,
  entersCatch,
  finallyAround,
  isIteration,
  isLoopCondition,
  isThrow,
  iterationsAround,
  repeatedPartOf,
  startsRoundOf,
} from '../../syntax/flow.js';
import { isHoisted } from '../../syntax/initialization.js';
import type { Node } from '../../syntax/parse.js';
import { type Declaration, declaringScope } from '../../syntax/scope.js';
import { stepAround } from '../../syntax/steps.js';
import type { Span } from '../span.js';
import {
  type Change,
  findInnerChanges,
  hasSameConstants,
  noteValues,
  type Store,
} from './changes.js';
import type { LineOutput } from './output.js';
import type { LinePlan, Point } from './plan.js';
import { throwingStep } from './throwing-step.js';
import type { WatchedVariable } from './variables.js';

/** One call of the traced function, or of a function that is written inside it. */
interface Activation {
  readonly owner: Node;
  readonly store: Store;
  step: Node | undefined;
  lastPoint: Point | undefined;
  beforeFinally: Node | undefined;
  /** `step` is the head of a `for…of` that is asking for its next item. */
  hasUnshownHead: boolean;
}

export interface StepTracker {
  hit(point: Point, values: Variables): void;
  /** Gives the value that the function has returned. */
  returned(result: unknown): void;
  /** Shows what has changed inside objects since the last hit. */
  flush(): void;
  markThrow(thrown: unknown): void;
}

/** A call that a throw has ended is never seen to return, so the oldest are forgotten. */
const MOST_INNER_CALLS = 200;

export function createStepTracker(span: Span, plan: LinePlan, output: LineOutput): StepTracker {
  const main = activationOf(plan.written);
  let inner: Activation[] = [];
  /** The call that hit last, unless it has returned. */
  let current = main;
  /** The hit of a `return x` that waits for the value of `x`. */
  let returning: [Point, Variables] | undefined;

  /** Several calls of an inner function may be open, and their arguments tell them apart. */
  function findActivation(
    { owner, isEntry, step, variables }: Point,
    values: Variables,
  ): Activation {
    if (owner === plan.written) return main;
    const mayGoOn = !isEntry || isLoopCondition(step!);
    const open = inner.findLast(
      (each) => each.owner === owner && hasSameConstants(each.store, variables, values),
    );
    if (open && mayGoOn) return open;
    inner = [...inner.slice(-MOST_INNER_CALLS), activationOf(owner)];
    return inner.at(-1)!;
  }

  function changesAt(point: Point, values: Variables, activation: Activation): Change[] {
    const isKnown = (
      { role, owner, key, name, hasDefault }: WatchedVariable,
      value: unknown,
    ): boolean => {
      // An inner function is only the first to show an outer variable, and has not made its value.
      if (owner !== activation.owner || role === 'captured') return true;
      // The call's own line shows the arguments that were passed.
      if (role === 'parameter')
        return (
          owner === plan.written && !(hasDefault && span.rows?.every(({ label }) => label !== name))
        );
      return value === undefined && !(activation.step && contains(activation.step, key));
    };
    const isShown = ({ role, owner }: WatchedVariable): boolean =>
      span.target.options.args !== false || role !== 'parameter' || owner !== plan.written;
    const changes = [...new Set([main, activation])].flatMap(({ owner, store }) => {
      const variables = point.variables.filter(
        (variable) => variable.owner === owner && isShown(variable),
      );
      return [
        ...noteValues(span, store, variables, values, isKnown),
        ...findInnerChanges(span, store),
      ];
    });
    // A variable that has left its scope is shown anew when its declaration runs again.
    for (const [key, { variable }] of activation.store) {
      if (variable.role === 'local' && point.step && !isInScope(key, point))
        activation.store.delete(key);
    }
    return changes;
  }

  function markThrow(activation: Activation, thrown: unknown): void {
    // An inner function that has not returned is where the error came from, unless it is waiting.
    const from =
      current !== activation && current.step && isThrow(current.step) ? current : activation;
    const step = throwingStep(plan, from, thrown);
    if (step) output.threw(step);
  }

  function hit(point: Point, values: Variables): void {
    const activation = findActivation(point, values);
    const { step: previous, lastPoint } = activation;
    const { step, kind } = point;
    // Where exceptions pause, Node 20 runs the logpoint of a `throw` again as it throws.
    if (point === lastPoint && step && isThrow(step)) return;
    const loop = step && previous && roundStartedBy(point, activation, values);
    const caught = point.variables.findLast(
      ({ key }) => previous && key.parent && entersCatch(previous, key),
    );
    if (step && previous && entersCatch(previous, step))
      markThrow(activation, caught && values.get(caught.runningName));
    const isStepShown = showChanges(point, values, activation, loop);
    // Only Node 20 to 24 stop at the head of a `for…of` again, so it is shown once a round has begun.
    const isIterating = kind === 'repeat' && isIteration(step!);
    if (step && !isIterating && !isStepShown) output.step(step);
    if (step && previous && finallyAround(step) && !finallyAround(previous))
      activation.beforeFinally = previous;
    activation.hasUnshownHead = isIterating && lastPoint?.step !== step;
    activation.step = step ?? previous;
    activation.lastPoint = point;
    current = kind === 'return' ? main : activation;
    if (kind === 'return') inner = inner.filter((each) => each !== activation);
  }

  /** The variables of a loop's head go under that head, and an inner function's parameters under its own. Returns whether that has shown the point's step. */
  function showChanges(
    point: Point,
    values: Variables,
    activation: Activation,
    loop: Node | undefined,
  ): boolean {
    const { step: previous, store, owner } = activation;
    const head = loop && repeatedPartOf(loop);
    for (const key of store.keys()) if (head && contains(head, key)) store.delete(key);
    const changes = changesAt(point, values, activation);
    const isOfHead = ({ variable }: Change): boolean =>
      previous ? head !== undefined && contains(head, variable.key) : variable.owner === owner;
    const causeOf = ({ isNew, variable: { key } }: Change): Node => {
      // A new variable may have been out of sight, behind an inner one of its name.
      const declaration = isNew && previous && !isHoisted(key as Declaration) && stepAround(key);
      return declaration || (previous ?? current.step ?? owner);
    };
    const others = changes.filter((change) => !isOfHead(change));
    for (const cause of new Set(others.map(causeOf))) {
      output.changes(
        cause,
        others.filter((change) => causeOf(change) === cause),
      );
    }
    if (loop) output.step(loop);
    const isOnHeadLine =
      !previous && owner !== plan.written && !!point.step && output.sharesLine(owner, point.step);
    if (isOnHeadLine) output.step(point.step!);
    output.changes(loop ?? owner, changes.filter(isOfHead));
    return isOnHeadLine;
  }

  return {
    hit: (point, values) =>
      point.returned ? void (returning = [point, values]) : hit(point, values),
    returned(result) {
      const [point, values] = returning ?? [];
      returning = undefined;
      if (!point?.returned) return;
      const variables = [...point.variables, point.returned];
      hit({ ...point, variables }, new Map(values).set(point.returned.runningName, result));
    },
    flush: () => output.changes(current.step ?? plan.written, findInnerChanges(span, main.store)),
    markThrow: (thrown) => markThrow(main, thrown),
  };
}

/** The `for…of` or `for…in` loop of which a point starts a round other than the first. */
function roundStartedBy(
  { step, kind, variables }: Point,
  { step: previous, store, hasUnshownHead }: Activation,
  values: Variables,
): Node | undefined {
  const [loop] = kind === 'step' ? iterationsAround(step!) : [];
  if (!loop || loop === previous) return hasUnshownHead ? loop : undefined;
  if (!contains(loop, previous!) || !startsRoundOf(loop, step!)) return undefined;
  // The condition of an inner loop is reached from its own body too.
  const isNewItem = ({ key, runningName }: WatchedVariable): boolean =>
    contains(repeatedPartOf(loop)!, key) &&
    !Object.is(store.get(key)?.value, values.get(runningName));
  return !isLoopCondition(step!) || variables.some(isNewItem) ? loop : undefined;
}

function isInScope(variable: Node, { step, kind, variables }: Point): boolean {
  if (variables.some(({ key }) => key === variable)) return true;
  // It may only be hidden by an inner variable of its name.
  return (
    kind !== 'repeat' &&
    contains(declaringScope(variable as Declaration), step!) &&
    variable.end <= step!.pos
  );
}

function activationOf(owner: Node): Activation {
  return {
    owner,
    store: new Map(),
    step: undefined,
    lastPoint: undefined,
    beforeFinally: undefined,
    hasUnshownHead: false,
  };
}
