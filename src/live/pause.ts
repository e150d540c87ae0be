// Reads the variables of a running call by pausing the program for an instant.
import type { Debugger, Session } from 'node:inspector';
import { WhereamiError } from '../shared/errors.js';
import { loadBuiltin } from '../shared/load.js';
import type { Position } from '../shared/position.js';
import { type InspectorBridge, openBridge } from './bridge.js';
import { type Variables, variablesIn } from './functions.js';
import { resumeFromWorker } from './resume.js';
import {
  type EngineLocation,
  readScript,
  type RunningScript,
  type ScriptParsedEvent,
  toEngineLocation,
} from './scripts.js';
import { post, withDebugger } from './session.js';

/** One frame of the program, as it was during a pause. */
export interface PausedFrame {
  readonly script: RunningScript;
  readonly position: Position;
  /** Where the frame's function is defined. */
  readonly function: EngineLocation;
  /** Innermost first, without the global object. */
  readonly scopes: readonly PausedScope[];
}

export interface PausedScope {
  /** Whether the scope belongs to this call, as opposed to being captured from outer code. */
  readonly own: boolean;
  readonly start: Position | undefined;
  readonly variables: Variables;
}

/** A position in the script with this hash. Without a hash, any script matches. */
export interface ScriptPosition extends Position {
  readonly hash: string | undefined;
}

/**
 * Pauses for an instant and copies one frame. `path` lists frames that are on the stack, innermost
 * first, and the last of them is copied. The earlier ones tell recursive calls apart: with the same
 * position listed twice, the second frame at that position is taken.
 */
export function readPausedFrame(path: readonly ScriptPosition[]): PausedFrame | undefined {
  return withPausedFrame(path, copyFrame);
}

/**
 * The type and the engine's description of some expressions, evaluated in the last frame of `path`.
 * An expression that throws, or that would have a side effect, gives `undefined`.
 */
export function describeOnFrame(
  path: readonly ScriptPosition[],
  expressionsAt: (script: RunningScript, position: Position) => string[],
): ({ type: string; text: string } | undefined)[] {
  const described = withPausedFrame(path, ({ callFrameId, location }, script, { session }) =>
    expressionsAt(readScript(session, script), toEngineLocation(location)).map((expression) => {
      const { result, exceptionDetails } = post<Debugger.EvaluateOnCallFrameReturnType>(
        session,
        'Debugger.evaluateOnCallFrame',
        { callFrameId, expression, silent: true, throwOnSideEffect: true },
      );
      return exceptionDetails ? undefined : { type: result.type, text: result.description ?? '' };
    }),
  );
  return described ?? [];
}

function withPausedFrame<Result>(
  path: readonly ScriptPosition[],
  use: (frame: Debugger.CallFrame, script: ScriptParsedEvent, bridge: InspectorBridge) => Result,
): Result | undefined {
  const scripts = new Map<string, ScriptParsedEvent>();
  const listen = (session: Session): void => {
    session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params));
  };
  return withDebugger(listen, (session) => {
    const bridge = openBridge(session);
    return duringPause(session, (frames) => {
      const frame = findFrame(frames, path, scripts);
      return frame && use(frame, scripts.get(frame.location.scriptId)!, bridge);
    });
  });
}

/** Runs a `debugger` statement, calls `read` while it is paused, and resumes whatever happens. */
function duringPause<Result>(
  session: Session,
  read: (frames: Debugger.CallFrame[]) => Result,
): Result {
  let outcome: { result: Result } | { error: unknown } | undefined;
  let endPause: (() => void) | undefined;
  session.once('Debugger.paused', ({ params }) => {
    try {
      outcome = { result: read(params.callFrames) };
    } catch (error) {
      outcome = { error };
    } finally {
      session.post('Debugger.resume');
      endPause = resumeFromWorker();
    }
  });
  withUnavailableValuesOmitted(() => post(session, 'Runtime.evaluate', { expression: 'debugger' }));
  endPause?.();
  if (!outcome) {
    const cause = 'The program cannot be paused, as when a debugger has paused it already';
    throw new WhereamiError(
      'UNSUPPORTED_RUNTIME',
      cause,
      "Read the variables in the debugger's own view",
    );
  }
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}

/** Runs `use` with `omitUnavailableValues` in force. */
export function withUnavailableValuesOmitted<Result>(use: () => Result): Result {
  const undo = omitUnavailableValues();
  try {
    return use();
  } finally {
    undo();
  }
}

/**
 * Sets a V8 flag that Node 20 needs in order to leave out a variable whose value is unavailable.
 * Without the flag it reports such a variable as `undefined`. The result puts the flag back.
 */
export function omitUnavailableValues(): () => void {
  if (!process.versions.v8.startsWith('11.')) return () => {};
  const v8 = loadBuiltin('node:v8');
  // The tag depends on the flags, so it tells whether this one was set already.
  const before = v8.cachedDataVersionTag();
  v8.setFlagsFromString('--experimental-value-unavailable');
  if (v8.cachedDataVersionTag() === before) return () => {};
  return () => v8.setFlagsFromString('--no-experimental-value-unavailable');
}

function findFrame(
  frames: readonly Debugger.CallFrame[],
  path: readonly ScriptPosition[],
  scripts: ReadonlyMap<string, ScriptParsedEvent>,
): Debugger.CallFrame | undefined {
  let matched = 0;
  return frames.find((frame) => {
    const { hash, line, column } = path[matched]!;
    const here = toEngineLocation(frame.location);
    const isSameScript = hash === undefined || scripts.get(here.scriptId)?.hash === hash;
    if (!isSameScript || here.line !== line || here.column !== column) return false;
    matched++;
    return matched === path.length;
  });
}

function copyFrame(
  frame: Debugger.CallFrame,
  script: ScriptParsedEvent,
  bridge: InspectorBridge,
): PausedFrame {
  const scopes = variableScopesOf(frame);
  return {
    script: readScript(bridge.session, script),
    position: toEngineLocation(frame.location),
    function: toEngineLocation(frame.functionLocation ?? frame.location),
    scopes: copyScopes(
      scopes,
      scopes.map(({ object }) => bridge.valueOf(object) as object),
    ),
  };
}

/** A frame's scopes, without those whose variables are the properties of a program's object. */
export function variableScopesOf({ scopeChain }: Debugger.CallFrame): Debugger.Scope[] {
  return scopeChain.filter(({ type }) => type !== 'global' && type !== 'with');
}

/** `objects` holds the real object of each scope, which the engine filled at the pause. */
export function copyScopes(
  scopes: readonly Pick<Debugger.Scope, 'type' | 'startLocation'>[],
  objects: readonly object[],
): PausedScope[] {
  const local = scopes.findIndex(({ type }) => type === 'local');
  return scopes.map(({ startLocation }, index) => ({
    own: local < 0 || index <= local,
    start: startLocation && toEngineLocation(startLocation),
    variables: variablesIn(objects[index]!),
  }));
}
