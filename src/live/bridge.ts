// The inspector names objects by ids. A bridge carries real objects into that world and back.
import type { Runtime, Session } from 'node:inspector';
import { WhereamiError } from '../shared/errors.js';
import { closeSession, openSession, post } from './session.js';

export interface Bridge {
  readonly session: Session;
  idOf(value: object): string;
  valueOf(remote: Runtime.RemoteObject): unknown;
}

const KEY = '__whereamiBridge__';

/** Not the default one where a test runner gives each file a context of its own. */
let ownContext: number | undefined;

let shared: { bridge?: Bridge } | undefined;

export function withBridge<Result>(use: (bridge: Bridge) => Result): Result {
  return withLazyBridge((bridge) => use(bridge()));
}

/** Opens a bridge only if `use` asks for one. Calls inside it share that bridge. */
export function withLazyBridge<Result>(use: (bridge: () => Bridge) => Result): Result {
  const isOutermost = !shared;
  const slot = (shared ??= {});
  let session: Session | undefined;
  try {
    return use(() => (slot.bridge ??= openBridge((session = openSession()))));
  } finally {
    if (isOutermost) shared = undefined;
    const opened = slot.bridge ? isOutermost && slot.bridge.session : session;
    if (opened) closeSession(opened);
  }
}

export function openBridge(session: Session): Bridge {
  const box: { value?: unknown } = Object.create(null);
  const objectId = idThroughGlobal(session, box);
  const call = (functionDeclaration: string, ...values: object[]): Runtime.RemoteObject =>
    post<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
      objectId,
      functionDeclaration,
      arguments: values,
      silent: true,
    }).result;
  return {
    session,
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

/** The first id has to come from a global, which is gone again before any other code can run. */
function idThroughGlobal(session: Session, box: object): string {
  const find = (contextId: number | undefined): string | undefined => {
    const question = { expression: `this.${KEY}`, contextId, silent: true };
    const { objectId } = post<Runtime.EvaluateReturnType>(
      session,
      'Runtime.evaluate',
      question,
    ).result;
    if (objectId) ownContext = contextId;
    return objectId;
  };
  Reflect.defineProperty(globalThis, KEY, { value: box, configurable: true });
  try {
    let id = find(ownContext);
    for (const context of id ? [] : listContexts(session)) id ??= find(context);
    if (id) return id;
  } finally {
    Reflect.deleteProperty(globalThis, KEY);
  }
  const cause = 'The inspector cannot reach this code, as when the global object is frozen';
  throw new WhereamiError('UNSUPPORTED_RUNTIME', cause, 'Leave globalThis extensible');
}

function listContexts(session: Session): number[] {
  const ids: number[] = [];
  session.on('Runtime.executionContextCreated', ({ params }) => ids.push(params.context.id));
  post(session, 'Runtime.enable');
  post(session, 'Runtime.disable');
  return ids.toReversed();
}

/** What the engine keeps on an object under names such as `[[Scopes]]`. */
export function internalsOf(session: Session, objectId: string): Map<string, Runtime.RemoteObject> {
  const question = { objectId, ownProperties: true, nonIndexedPropertiesOnly: true };
  const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>(
    session,
    'Runtime.getProperties',
    question,
  );
  return new Map(internalProperties.map(({ name, value }) => [name, value!]));
}
