// The inspector protocol refers to objects by remote ids. A bridge converts between those ids and
// the real objects, by passing each through a holder object that both sides can reach.
import type { Runtime, Session } from 'node:inspector';
import { WhereamiError } from '../shared/errors.js';
import { closeSession, openSession, post } from './session.js';

export interface InspectorBridge {
  readonly session: Session;
  /** The inspector's id for the realm that the bridge is in; `undefined` for the default one. */
  readonly contextId: number | undefined;
  /** The inspector's id for an object. It is valid until the session closes. */
  idOf(value: object): string;
  /** The real value that a remote object stands for. */
  valueOf(remote: Runtime.RemoteObject): unknown;
}

const BRIDGE_GLOBAL = '__whereamiBridge__';

/** The id of each realm that a bridge has been in. A test runner may give each file its own. */
const contextIds = new WeakMap<object, number | undefined>();

/** Set while a `withLazyBridge` call is running, so that nested calls reuse its bridge. */
let activeCall: { bridge?: InspectorBridge } | undefined;

/** Runs `use` with a bridge, whose session is closed when the outermost such call returns. */
export function withBridge<Result>(use: (bridge: InspectorBridge) => Result): Result {
  return withLazyBridge((bridge) => use(bridge()));
}

/** Opens a bridge only if `use` asks for one. Calls inside it share that bridge. */
export function withLazyBridge<Result>(use: (bridge: () => InspectorBridge) => Result): Result {
  const isOutermost = !activeCall;
  activeCall ??= {};
  const call = activeCall;
  let session: Session | undefined;
  const getBridge = (): InspectorBridge => {
    if (!call.bridge) {
      session = openSession();
      call.bridge = openBridge(session);
    }
    return call.bridge;
  };
  try {
    return use(getBridge);
  } finally {
    if (isOutermost) activeCall = undefined;
    if (call.bridge && isOutermost) closeSession(call.bridge.session);
    // If the bridge failed to open, the session that was opened for it is still connected.
    if (!call.bridge && session) closeSession(session);
  }
}

export function openBridge(session: Session, global: object = globalThis): InspectorBridge {
  const box: { value?: unknown } = Object.create(null);
  const objectId = idThroughGlobal(session, box, global);
  const call = (functionDeclaration: string, ...values: object[]): Runtime.RemoteObject =>
    post<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
      objectId,
      functionDeclaration,
      arguments: values,
      silent: true,
    }).result;
  return {
    session,
    contextId: contextIds.get(global),
    idOf(value) {
      box.value = value;
      return call('function () { return this.value }').objectId!;
    },
    valueOf({ objectId: id, value, unserializableValue }) {
      call('function (value) { this.value = value }', { objectId: id, value, unserializableValue });
      return box.value;
    },
  };
}

/**
 * Gets the remote id of `box`. With no id to start from, the inspector can only reach an object by
 * evaluating an expression, so `box` is a global for a moment, during which no other code runs.
 */
function idThroughGlobal(session: Session, box: object, global: object): string {
  const find = (contextId: number | undefined): string | undefined => {
    const request = { expression: `this.${BRIDGE_GLOBAL}`, contextId, silent: true };
    const { objectId } = post<Runtime.EvaluateReturnType>(
      session,
      'Runtime.evaluate',
      request,
    ).result;
    if (objectId) contextIds.set(global, contextId);
    return objectId;
  };
  Reflect.defineProperty(global, BRIDGE_GLOBAL, { value: box, configurable: true });
  try {
    const id = find(contextIds.get(global));
    if (id) return id;
    for (const contextId of listContexts(session)) {
      const idInContext = find(contextId);
      if (idInContext) return idInContext;
    }
  } finally {
    Reflect.deleteProperty(global, BRIDGE_GLOBAL);
  }
  const cause = 'The inspector cannot reach this code, as when the global object is frozen';
  throw new WhereamiError('UNSUPPORTED_RUNTIME', cause, 'Leave globalThis extensible');
}

/**
 * The ids of all contexts, newest first. Enabling the Runtime domain announces them in no fixed
 * order. The order matters: evaluating in an old one that was just collected crashes the process.
 */
function listContexts(session: Session): number[] {
  const ids: number[] = [];
  session.on('Runtime.executionContextCreated', ({ params }) => ids.push(params.context.id));
  post(session, 'Runtime.enable');
  post(session, 'Runtime.disable');
  return ids.toSorted((first, second) => second - first);
}

/** The engine's internal properties of an object, by names such as `[[Scopes]]`. */
export function internalPropertiesOf(
  session: Session,
  objectId: string,
): Map<string, Runtime.RemoteObject> {
  const request = { objectId, ownProperties: true, nonIndexedPropertiesOnly: true };
  const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>(
    session,
    'Runtime.getProperties',
    request,
  );
  return new Map(internalProperties.map(({ name, value }) => [name, value!]));
}
