// Reads variables each time that a place is reached, by the way that disturbs the thread least.
//
// The engine takes a breakpoint whose condition is false to mean "never pause here", and so doesn't
// pause at a throw in that statement either. A logpoint would thus cost a crash on its line its
// variables. A real pause doesn't, but beside a debugger it would wait for that debugger's user.
import type { Debugger } from 'node:inspector';
import { memoize } from '../shared/cache.js';
import type { Position } from '../shared/position.js';
import { type Variables, variablesIn } from './functions.js';
import { type Logpoint, setLogpoint } from './logpoints.js';
import { variableScopesOf } from './pause.js';
import { resumeFromWorker } from './resume.js';
import { toLocation } from './scripts.js';
import { post } from './session.js';
import { mayHaveDebugger, realValues } from './throws.js';
import type { Watcher } from './watcher.js';

/** For each of a watcher's breakpoints, what to do in its pause. */
const handlersOf = memoize(({ session, onPause }: Watcher) => {
  const handlers = new Map<string, (frame: Debugger.CallFrame) => void>();
  post(session, 'Debugger.setBreakpointsActive', { active: true });
  onPause(({ hitBreakpoints = [], callFrames }) => {
    for (const id of hitBreakpoints) handlers.get(id)?.(callFrames[0]!);
  });
  return handlers;
});

/** A session can have only one breakpoint at a place, so all who watch that place share it. */
const placesOf = memoize(
  (_watcher: Watcher) => new Map<string, { users: Set<Logpoint>; remove(): void }>(),
);

/** Like `setLogpoint`, but it pauses for an instant unless a debugger may be attached. */
export function watchPlace(
  watcher: Watcher,
  scriptId: string,
  position: Position,
  logpoint: Logpoint,
): () => void {
  const key = `${scriptId}:${position.line}:${position.column}`;
  const earlier = placesOf(watcher).get(key);
  earlier?.remove();
  const users = (earlier?.users ?? new Set()).add(logpoint);
  const remove = setBreakpoint(watcher, scriptId, position, {
    names: [...users].flatMap(({ names }) => names),
    onHit: (...hit) => users.forEach((user) => user.onHit(...hit)),
  });
  placesOf(watcher).set(key, { users, remove });
  return () => {
    users.delete(logpoint);
    if (users.size === 0) placesOf(watcher).get(key)!.remove();
  };
}

function setBreakpoint(
  watcher: Watcher,
  scriptId: string,
  position: Position,
  logpoint: Logpoint,
): () => void {
  const { session } = watcher;
  const handlers = handlersOf(watcher);
  if (mayHaveDebugger()) return setLogpoint(session, scriptId, position, logpoint);
  const { breakpointId } = post<Debugger.SetBreakpointReturnType>(
    session,
    'Debugger.setBreakpoint',
    { location: toLocation(scriptId, position) },
  );
  let remove = (): void => {
    if (handlers.delete(breakpointId)) post(session, 'Debugger.removeBreakpoint', { breakpointId });
  };
  handlers.set(breakpointId, function onPause(frame?: Debugger.CallFrame) {
    if (mayHaveDebugger()) {
      resumeFromWorker();
      remove();
      remove = setLogpoint(session, scriptId, position, logpoint);
    }
    logpoint.onHit(visibleVariables(watcher, frame!), onPause);
  });
  return () => remove();
}

function visibleVariables(watcher: Watcher, frame: Debugger.CallFrame): Variables {
  const remotes = variableScopesOf(frame).map(({ object }) => object);
  const scopes = (realValues(watcher, frame, remotes) ?? []) as object[];
  const visible = new Map<string, unknown>();
  for (const scope of scopes.toReversed()) {
    // A variable without a value still hides an outer one of its name.
    for (const name of Object.getOwnPropertyNames(scope)) visible.delete(name);
    for (const [name, value] of variablesIn(scope)) visible.set(name, value);
  }
  return visible;
}
