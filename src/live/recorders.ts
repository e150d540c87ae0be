// Code that the inspector evaluates inside the program needs a way to hand real values back. Each
// realm gets a global `let` for that, which no property lookup or listing of globals can see.
import type { Session } from 'node:inspector';
import { loadBuiltin } from '../shared/load.js';
import { openBridge } from './bridge.js';
import { post } from './session.js';

/** The variable's name. It is random, since a program may hold several copies of this package. */
export const RECORDERS = `__whereami_${Math.random().toString(36).slice(2)}__`;

/** The variable's value: the functions that evaluated code may call. */
export const recorders: Record<string, (...values: never[]) => unknown> = Object.create(null);

const DECLARATION = `let ${RECORDERS}; (value) => { ${RECORDERS} = value; }`;
const reachedRealms = new WeakSet<object>();

/** Declares the variable in a context from `vm.createContext`, and returns that context's global. */
export function reachContext(context: object): object {
  const { runInContext } = loadBuiltin('node:vm');
  const global = runInContext('this', context) as object;
  if (!reachedRealms.has(global)) {
    reachedRealms.add(global);
    (runInContext(DECLARATION, context) as (value: object) => void)(recorders);
  }
  return global;
}

/** Declares the variable in the realm of a global object, of which `vm` need not know. */
export function reachRealm(session: Session, global: object): void {
  if (reachedRealms.has(global)) return;
  const { runInThisContext } = loadBuiltin('node:vm');
  let assign: unknown;
  if (global === runInThisContext('this')) assign = runInThisContext(DECLARATION);
  else {
    const bridge = openBridge(session, global);
    const request = { expression: DECLARATION, contextId: bridge.contextId, silent: true };
    assign = bridge.valueOf(post<{ result: never }>(session, 'Runtime.evaluate', request).result);
  }
  reachedRealms.add(global);
  (assign as (value: object) => void)(recorders);
}
