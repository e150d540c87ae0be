// The real time on Node, Bun and Deno, whatever fake timers have done to the globals.
import { loadBuiltin } from '../shared/load.js';
import { runtime } from '../shared/runtime.js';

let realDate: DateConstructor | undefined;

/** A new `vm` context has a `Date` that no test has replaced. */
export function wallClock(): number {
  realDate ??= loadBuiltin('node:vm').runInNewContext('Date') as DateConstructor;
  return realDate.now();
}

/**
 * Fake timers replace the global `performance`, and leave the module's alone. Bun's own fake timers
 * move every clock but that of a new context.
 */
export function steadyClock(): number {
  return runtime === 'Bun' ? wallClock() : loadBuiltin('node:perf_hooks').performance.now();
}
