// Asks the engine what a running call's callee is, where the source doesn't show it. That takes a
// pause, so each answer is kept for its pair of caller and called function.
import { describeOnFrame } from '../live/pause.js';
import { memoize } from '../shared/cache.js';
import { isUnsupported } from '../shared/errors.js';
import type { Frame } from '../stack/frame.js';
import { callAt } from '../syntax/find-call.js';
import { memberOf, skipOuterExpressions, textOf } from '../syntax/nodes.js';
import { parse } from '../syntax/parse.js';
import { textOfScript } from './origin.js';
import { offsetInScript } from './running.js';
import type { Site } from './site.js';

/** `builtIn` is a function's `call` or `apply`, and `plain` a function that has its own text. */
export type CalleeKind = 'builtIn' | 'plain' | 'other';

const NATIVE_CALL = /^function (?:call|apply)\(\) \{ \[native code\] \}$/;
const kindsAt = memoize((_site: Site) => new Map<Site | undefined, CalleeKind | undefined>());

/**
 * The kind of function that the last of `callers` has called, or `undefined` if the engine can't
 * tell. `callers` must list every caller from the innermost to that one.
 */
export function runningCalleeKind(
  callers: readonly { frame: Frame; site: Site }[],
): CalleeKind | undefined {
  const [called, { site }] = [callers.at(-2)?.site, callers.at(-1)!];
  const kinds = kindsAt(site);
  if (!kinds.has(called))
    kinds.set(
      called,
      askEngine(
        callers.map(({ frame }) => frame),
        site,
      ),
    );
  return kinds.get(called);
}

function askEngine(frames: readonly Frame[], { argumentCount }: Site): CalleeKind | undefined {
  try {
    const [callee, owner] = describeOnFrame(frames, (script, position) => {
      const call = callAt(parse(textOfScript(script)), offsetInScript(script, position) ?? -1);
      // A compiler writes `a.b?.(c)` as `b.call(a, c)`, which is not the call of the source.
      if (!call || (call.arguments?.length ?? 0) !== argumentCount) return [];
      const expression = skipOuterExpressions(call.expression);
      const object = memberOf(expression)?.object;
      return object ? [textOf(expression), textOf(object)] : [textOf(expression)];
    });
    if (callee?.type !== 'function') return undefined;
    if (NATIVE_CALL.test(callee.text)) return owner?.type === 'function' ? 'builtIn' : undefined;
    return callee.text.endsWith('[native code] }') ? 'other' : 'plain';
  } catch (error) {
    if (isUnsupported(error)) return undefined;
    throw error;
  }
}
