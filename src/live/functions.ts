import type { Debugger, Runtime } from 'node:inspector';
import { types } from 'node:util';
import type { Callable } from '../shared/callable.js';
import { type Bridge, internalsOf, withBridge } from './bridge.js';
import { type EngineLocation, locationOf } from './scripts.js';
import { post } from './session.js';

/** What the engine knows of a function. A built-in one has neither a location nor a target. */
export interface FunctionInternals {
  readonly location?: EngineLocation;
  /** What a bound function or a proxy calls. */
  readonly target?: Callable;
  readonly boundThis?: unknown;
  readonly boundArguments?: readonly unknown[];
}

/** The variables of one scope, copied. One that the engine can't give is left out. */
export type Variables = ReadonlyMap<string, unknown>;

export function inspectFunction(fn: Callable, bridge?: Bridge): FunctionInternals {
  if (!bridge) return withBridge((opened) => inspectFunction(fn, opened));
  const internals = internalsOf(bridge.session, bridge.idOf(fn));
  const read = (name: string): unknown => {
    const remote = internals.get(name);
    return remote && bridge.valueOf(remote);
  };
  const location = internals.get('[[FunctionLocation]]')?.value as Debugger.Location | undefined;
  return {
    location: location && locationOf(location),
    target: (read(types.isProxy(fn) ? '[[Target]]' : '[[TargetFunction]]') ??
      undefined) as Callable,
    boundThis: read('[[BoundThis]]'),
    boundArguments: read('[[BoundArgs]]') as unknown[] | undefined,
  };
}

/** The scopes that a function has captured, innermost first, without the global object. */
export function scopesOf(fn: Callable, bridge: Bridge): Variables[] {
  const remote = internalsOf(bridge.session, bridge.idOf(fn)).get('[[Scopes]]');
  const scopes = (remote ? bridge.valueOf(remote) : []) as ArrayLike<{
    description: string;
    object: object;
  }>;
  return Array.from(scopes)
    .filter(({ description }) => description !== 'Global' && !description.startsWith('With'))
    .map(({ object }) => variablesIn(object));
}

export function variablesIn(scope: object): Variables {
  const variables = new Map<string, unknown>();
  for (const name of Object.getOwnPropertyNames(scope)) {
    try {
      variables.set(name, Reflect.get(scope, name));
    } catch {
      // Its declaration has not run yet, or optimised code has let go of it.
    }
  }
  return variables;
}

/** Every living object that inherits from `prototype`. It collects garbage and walks the heap. */
function heirsOf(prototype: object, bridge: Bridge): object[] {
  const question = { prototypeObjectId: bridge.idOf(prototype) };
  const reply = post<Runtime.QueryObjectsReturnType>(
    bridge.session,
    'Runtime.queryObjects',
    question,
  );
  return bridge.valueOf(reply.objects) as object[];
}

export function allFunctions(bridge: Bridge): Callable[] {
  return heirsOf(Function.prototype, bridge).filter(
    (heir) => typeof heir === 'function',
  ) as Callable[];
}

/** The running text of a function, whatever its own `toString` says. */
export function runningText(fn: Callable): string {
  return Function.prototype.toString.call(fn);
}

export function isNativeText(text: string): boolean {
  return /^function\s*[^(]*\(\)\s*\{\s*\[native code\]\s*\}$/.test(text);
}

/** An object's private fields, in the order in which it got them. No accessor runs. */
export function privateFieldsOf(object: object, bridge: Bridge): [string, unknown][] {
  const question = {
    objectId: bridge.idOf(object),
    ownProperties: true,
    nonIndexedPropertiesOnly: true,
  };
  const reply = post<{ privateProperties?: { name: string; value?: Runtime.RemoteObject }[] }>(
    bridge.session,
    'Runtime.getProperties',
    question,
  );
  return (reply.privateProperties ?? []).flatMap(({ name, value }) =>
    value ? [[name, bridge.valueOf(value)]] : [],
  );
}

export function weakKeysOf(collection: object, bridge: Bridge): WeakKey[] {
  const remote = internalsOf(bridge.session, bridge.idOf(collection)).get('[[Entries]]')!;
  const entries = Array.from(
    bridge.valueOf(remote) as ArrayLike<{ key?: WeakKey; value: WeakKey }>,
  );
  return entries.map(({ key, value }) => key ?? value);
}
