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
  /** `boundary` is the function that the logpoint's condition has called, for a capture of the stack. */
  onHit(variables: Variables, boundary: () => void): void;
}

const logpoints = new Map<number, Logpoint>();
let lastId = 0;

let read = new Map<string, unknown>();

recorders['read'] = (name: string, value: unknown): void => void read.set(name, value);
recorders['hit'] = function hit(id?: number): void {
  const variables = read;
  read = new Map();
  unnoticed(() => logpoints.get(id!)?.onHit(variables, hit));
};

/** The places from `start` up to `end` at which a logpoint can stand, by default also in inner functions. */
export function breakLocationsIn(
  session: Session,
  scriptId: string,
  start: Position,
  end: Position,
  restrictToFunction = false,
): BreakLocation[] {
  const found: BreakLocation[] = [];
  // The engine gives at most 1,000 at a time.
  for (let from = start; ;) {
    const { locations } = post<Debugger.GetPossibleBreakpointsReturnType>(
      session,
      'Debugger.getPossibleBreakpoints',
      { start: toLocation(scriptId, from), end: toLocation(scriptId, end), restrictToFunction },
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
  // A read fails if the variable's declaration has not run yet, or the engine has not kept it.
  const reads = logpoint.names.map((name) => `try{${RECORDERS}.read('${name}',${name})}catch{}`);
  const { breakpointId } = post<Debugger.SetBreakpointReturnType>(
    session,
    'Debugger.setBreakpoint',
    {
      location: toLocation(scriptId, position),
      condition: `${reads.join('')}${RECORDERS}.hit(${id}),false`,
    },
  );
  logpoints.set(id, logpoint);
  return () => {
    if (logpoints.delete(id)) post(session, 'Debugger.removeBreakpoint', { breakpointId });
  };
}
