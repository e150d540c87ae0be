// Asks the inspector for what JavaScript cannot see: where a function is defined, what it has
// captured, an object's private fields, and the keys of a weak collection.
import type { Debugger, Runtime } from 'node:inspector';
import { types } from 'node:util';
import type { Callable } from '../shared/callable.js';
import { type InspectorBridge, internalPropertiesOf, withBridge } from './bridge.js';
import { type EngineLocation, toEngineLocation } from './scripts.js';
import { post } from './session.js';

/** What the engine knows of a function. A built-in one has neither a location nor a target. */
export interface FunctionInternals {
  readonly location?: EngineLocation;
  /** What a bound function or a proxy calls. */
  readonly target?: Callable;
  readonly boundThis?: unknown;
  readonly boundArguments?: readonly unknown[];
}

/** A copy of the variables of one scope. A variable whose value is unavailable is left out. */
export type Variables = ReadonlyMap<string, unknown>;

export function inspectFunction(fn: Callable, bridge?: InspectorBridge): FunctionInternals {
  if (!bridge) return withBridge((opened) => inspectFunction(fn, opened));
  const internals = internalPropertiesOf(bridge.session, bridge.idOf(fn));
  const read = (name: string): unknown => {
    const remote = internals.get(name);
    return remote && bridge.valueOf(remote);
  };
  const location = internals.get('[[FunctionLocation]]')?.value as Debugger.Location | undefined;
  return {
    location: location && toEngineLocation(location),
    target: (read(types.isProxy(fn) ? '[[Target]]' : '[[TargetFunction]]') ??
      undefined) as Callable,
    boundThis: read('[[BoundThis]]'),
    boundArguments: read('[[BoundArgs]]') as unknown[] | undefined,
  };
}

/** The scopes that a function has captured, innermost first, without the global object. */
export function scopesOf(fn: Callable, bridge: InspectorBridge): Variables[] {
  const remote = internalPropertiesOf(bridge.session, bridge.idOf(fn)).get('[[Scopes]]');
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
      // Its declaration has not run yet, or optimised code no longer keeps its value.
    }
  }
  return variables;
}

/** Every living object that inherits from `prototype`. It collects garbage and walks the heap. */
function queryObjects(prototype: object, bridge: InspectorBridge): object[] {
  const request = { prototypeObjectId: bridge.idOf(prototype) };
  const reply = post<Runtime.QueryObjectsReturnType>(
    bridge.session,
    'Runtime.queryObjects',
    request,
  );
  return bridge.valueOf(reply.objects) as object[];
}

export function allFunctions(bridge: InspectorBridge): Callable[] {
  return queryObjects(Function.prototype, bridge).filter(
    (object) => typeof object === 'function',
  ) as Callable[];
}

/** A function's text as the engine runs it, even if the function overrides `toString`. */
export function runningText(fn: Callable): string {
  return Function.prototype.toString.call(fn);
}

/** Whether a function's text is the placeholder of a built-in, a bound function or a proxy. */
export function isNativeText(text: string): boolean {
  return /^function\s*[^(]*\(\)\s*\{\s*\[native code\]\s*\}$/.test(text);
}

/** An object's private fields, in the order in which they were added. No accessor runs. */
export function privateFieldsOf(object: object, bridge: InspectorBridge): [string, unknown][] {
  const request = {
    objectId: bridge.idOf(object),
    ownProperties: true,
    nonIndexedPropertiesOnly: true,
  };
  const reply = post<{ privateProperties?: { name: string; value?: Runtime.RemoteObject }[] }>(
    bridge.session,
    'Runtime.getProperties',
    request,
  );
  return (reply.privateProperties ?? []).flatMap(({ name, value }) =>
    value ? [[name, bridge.valueOf(value)]] : [],
  );
}

/** The keys of a WeakMap, or the members of a WeakSet. */
export function weakKeysOf(collection: object, bridge: InspectorBridge): WeakKey[] {
  const remote = internalPropertiesOf(bridge.session, bridge.idOf(collection)).get('[[Entries]]')!;
  const entries = Array.from(
    bridge.valueOf(remote) as ArrayLike<{ key?: WeakKey; value: WeakKey }>,
  );
  return entries.map(({ key, value }) => key ?? value);
}
