import type { AsyncLocalStorage } from 'node:async_hooks';
import { loadBuiltin } from '../shared/load.js';

/** A traced call, as far as the things printed inside it need to know. */
export interface Nest {
  readonly id: number;
  readonly parent: Nest | undefined;
  /** Unset while its opening line is held back. */
  depth: number | undefined;
  open: boolean;
}

/** Deeper calls are not indented further, or a runaway recursion would print mostly spaces. */
const DEEPEST_INDENT = 50;

let storage: AsyncLocalStorage<Nest> | undefined;

/** Made at the first traced call, since on Node 20 it slows every promise from then on. */
export function nestStorage(): AsyncLocalStorage<Nest> {
  return (storage ??= new (loadBuiltin('node:async_hooks').AsyncLocalStorage)());
}

/** The innermost traced call that is still open. A timer that outlives its call is outside it. */
export function currentNest(): Nest | undefined {
  let nest = storage?.getStore();
  while (nest && !nest.open) nest = nest.parent;
  return nest;
}

/** The nearest of a call and those around it whose opening line has been printed. */
export function shownNest(innermost: Nest | undefined): Nest | undefined {
  let nest = innermost;
  while (nest && nest.depth === undefined) nest = nest.parent;
  return nest;
}

export function indentAt(depth: number): string {
  return '  '.repeat(Math.min(depth, DEEPEST_INDENT));
}
