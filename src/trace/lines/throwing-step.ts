// Which step an error came from. Logpoints show only which steps started, so it is the last one,
// unless a `finally` has run since or the loop around it may have asked for its next item.
import { basename } from 'node:path';
import { stackOf } from '../../print/error-copy.js';
import { positionAt } from '../../shared/position.js';
import { isObject } from '../../shared/properties.js';
import { parseFrame } from '../../stack/parse-frame.js';
import { finallyAround, isThrow, iterationsAround } from '../../syntax/flow.js';
import type { Node } from '../../syntax/parse.js';
import { stepOffset } from '../../syntax/steps.js';
import type { LinePlan } from './plan.js';

export interface StepHistory {
  readonly step: Node | undefined;
  /** The last step before the `finally` block that `step` is in. */
  readonly beforeFinally: Node | undefined;
}

/** Up to Node 24, the engine stops at the head of a `for…of` before each round. */
const SEES_ROUNDS = parseInt(process.versions.v8) < 14;

/** `undefined` if several steps could have thrown, and the error's stack doesn't tell which. */
export function throwingStep(
  plan: LinePlan,
  history: StepHistory,
  thrown: unknown,
): Node | undefined {
  const { step, beforeFinally } = history;
  if (!step || isThrow(step)) return step;
  const others = [
    ...(finallyAround(step) && beforeFinally ? [beforeFinally] : []),
    ...(SEES_ROUNDS ? [] : iterationsAround(step)),
  ];
  if (others.length === 0) return step;
  const lines = linesInStack(plan, thrown);
  const [only, ...more] = [step, ...others].filter((each) =>
    linesOf(plan, each).some((line) => lines.has(line)),
  );
  if (only) return more.length === 0 ? only : undefined;
  return beforeFinally && others.includes(beforeFinally) && isThrow(beforeFinally)
    ? beforeFinally
    : undefined;
}

/** A stack has a step's line in the source or, where nothing maps stacks, in the running text. */
function linesOf({ source, points }: LinePlan, step: Node): number[] {
  const running = points
    .filter((point) => point.step === step)
    .map(({ position }) => position.line);
  return [positionAt(source, stepOffset(step)).line, ...running];
}

function linesInStack({ source, script }: LinePlan, thrown: unknown): Set<number | null> {
  const stack = isObject(thrown) ? stackOf(thrown) : undefined;
  const names = [basename(source.file), basename(script.url)];
  const frames = (stack?.split('\n') ?? []).flatMap((line) => parseFrame(line) ?? []);
  return new Set(
    frames.filter(({ file }) => names.includes(basename(file ?? ''))).map(({ line }) => line),
  );
}
