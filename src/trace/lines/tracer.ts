// `traced(fn, { lines: true })` on Node: follows one call through its function's logpoints.
import { requireNode } from '../../live/session.js';
import type { CallScope } from '../../print/call-scope.js';
import { memoizeAttempts } from '../../shared/attempt.js';
import type { Callable } from '../../shared/callable.js';
import { isUnknown, messageOf, type Unknown } from '../../shared/errors.js';
import type { LineTracer } from '../platform.js';
import { reportNote, type Span, whileReporting } from '../span.js';
import { type Caller, callerOfHit, markers } from './callers.js';
import { debuggerSession, listen, type Listener, stopListening } from './logpoints.js';
import { createLineOutput } from './output.js';
import { type LinePlan, planLines } from './plan.js';
import { createStepTracker } from './steps.js';

/** How many steps of one call are shown. */
const MOST_LINES = 1000;
/** How many steps untraced calls of the same code may take meanwhile, since they are slowed too. */
const MOST_OTHER_HITS = 5000;

const planOf = memoizeAttempts((fn: Callable) => planLines(debuggerSession(), fn), isUnknown);
const plansOfScopes = new WeakMap<CallScope, LinePlan>();

export function traceLines(span: Span): LineTracer | Unknown {
  try {
    requireNode();
    const plan = planOf(span.target.fn);
    return isUnknown(plan) ? plan : followCall(span, plan);
  } catch (error) {
    return {
      reason: messageOf(error)
        .replace(/^The /, 'the ')
        .replace(/\. (\w)(.*)\.$/, (_, first: string, rest) => `; ${first.toLowerCase()}${rest}`),
    };
  }
}

function followCall(span: Span, plan: LinePlan): LineTracer {
  const output = createLineOutput(span, plan);
  const tracker = createStepTracker(span, plan, output);
  const isCompiledAsync = plan.body !== plan.running;
  let hasStopped = false;
  let hasReturned = false;
  let hasUntracedCall = false;
  let otherHits = 0;

  function stop(reason: string): void {
    hasStopped = true;
    stopListening(plan, listener);
    reportNote(span, `no more lines of this call, because ${reason}`);
  }

  function isOurs(caller: Caller, isOwnStep: boolean): boolean {
    hasUntracedCall ||= caller === 'untraced' && isOwnStep;
    if (caller !== 'unknown') return caller === 'traced' || (!isOwnStep && !hasUntracedCall);
    if (!isOwnStep) return !hasUntracedCall;
    if (isCompiledAsync && hasUntracedCall) {
      stop(
        "an untraced call of the function runs inside it, and in async code that was compiled for ES2016 or earlier the two can't be told apart",
      );
    }
    return !hasUntracedCall;
  }

  const listener: Listener = {
    onHit(point, values, boundary) {
      const isOwnStep = point.owner === plan.written;
      const active = span.platform.activeScope();
      if ((isOwnStep ? active : nearestScopeOf(plan, active)) !== span.scope) return false;
      const caller = callerOfHit(plan, point, boundary);
      if (caller === 'throw') return true;
      if (!isOurs(isOwnStep && hasReturned ? 'untraced' : caller, isOwnStep)) return false;
      // Compiled code may return at each `await`.
      hasReturned ||= isOwnStep && point.kind === 'return' && !isCompiledAsync;
      whileReporting(span, () => {
        if (point.step && output.count() >= MOST_LINES) stop(`it has run ${MOST_LINES} statements`);
        else tracker.hit(point, values);
      });
      return true;
    },
    onOtherHit() {
      if (++otherHits > MOST_OTHER_HITS)
        stop('untraced calls of the same code are being slowed too much');
    },
  };
  plansOfScopes.set(span.scope, plan);
  listen(plan, listener);
  return {
    call: markers.whereamiCall,
    awaiting(promise) {
      whileReporting(span, () => tracker.returned(promise));
      return markers.whereamiAwait(promise);
    },
    suspend() {
      stopListening(plan, listener);
      if (!hasStopped) tracker.flush();
    },
    resume() {
      output.forgetLine();
      if (!hasStopped) listen(plan, listener);
    },
    finish(outcome, result) {
      stopListening(plan, listener);
      if (hasStopped) return;
      tracker.returned(result);
      tracker.flush();
      if (outcome === 'throw' && !hasReturned) tracker.markThrow(result);
    },
  };
}

/** An inner function may be called from another traced call, which the traced function has made. */
function nearestScopeOf(plan: LinePlan, innermost: CallScope | undefined): CallScope | undefined {
  let scope = innermost;
  while (scope && plansOfScopes.get(scope) !== plan) scope = scope.parent;
  return scope;
}
