// A logpoint is a breakpoint whose condition reads variables, hands them to a recorder and gives
// `false`. So it never pauses, and works beside an attached debugger.
import type { Debugger, Session } from 'node:inspector';
import type { Position } from '../shared/position.js';
import type { Variables } from './functions.js';
import { RECORDERS, recorders } from './recorders.js';
import { toEngineLocation, toLocation } from './scripts.js';
import { post } from './session.js';
import { unnoticed } from './watcher.js';

/** A place at which the engine can stop. */
export interface BreakLocation extends Position {
  /** Missing at the start of a statement. */
  readonly type: string | undefined;
}

export interface Logpoint {
  readonly names: readonly string[];
  onHit(variables: Variables): void;
}

const logpoints = new Map<number, Logpoint>();
let lastId = 0;

recorders['hit'] = (id: number, readers: (() => unknown)[]): void =>
  unnoticed(() => {
    const logpoint = logpoints.get(id);
    logpoint?.onHit(readVariables(logpoint.names, readers));
  });

/** The places from `start` up to `end` at which a logpoint can stand, also in inner functions. */
export function breakLocationsIn(
  session: Session,
  scriptId: string,
  start: Position,
  end: Position,
): BreakLocation[] {
  const found: BreakLocation[] = [];
  // The engine gives at most 1,000 at a time.
  for (let from = start; ;) {
    const { locations } = post<Debugger.GetPossibleBreakpointsReturnType>(
      session,
      'Debugger.getPossibleBreakpoints',
      { start: toLocation(scriptId, from), end: toLocation(scriptId, end) },
    );
    found.push(...locations.map((each) => ({ ...toEngineLocation(each), type: each.type })));
    if (locations.length < 1000) return found;
    from = { line: found.at(-1)!.line, column: found.at(-1)!.column + 1 };
  }
}

/**
 * Has `onHit` called just before the code at a place runs, with those of the named variables that
 * can be read there. It returns the function that removes the logpoint.
 */
export function setLogpoint(
  session: Session,
  scriptId: string,
  position: Position,
  logpoint: Logpoint,
): () => void {
  const id = ++lastId;
  const readers = logpoint.names.map((name) => `() => ${name}`).join(', ');
  const { breakpointId } = post<Debugger.SetBreakpointReturnType>(
    session,
    'Debugger.setBreakpoint',
    {
      location: toLocation(scriptId, position),
      condition: `${RECORDERS}.hit(${id}, [${readers}]), false`,
    },
  );
  logpoints.set(id, logpoint);
  return () => {
    if (logpoints.delete(id)) post(session, 'Debugger.removeBreakpoint', { breakpointId });
  };
}

function readVariables(names: readonly string[], readers: readonly (() => unknown)[]): Variables {
  const variables = new Map<string, unknown>();
  names.forEach((name, index) => {
    try {
      variables.set(name, readers[index]!());
    } catch {
      // Its declaration has not run yet, or the engine has not kept it.
    }
  });
  return variables;
}
