// The one watcher of a thread, on which crash reports, console labels and `--at` stand.
import { reachContext, reachRealm } from '../live/recorders.js';
import type { ScriptHeader } from '../live/scripts.js';
import { createWatcher, unnoticed, type Watcher } from '../live/watcher.js';
import { loadBuiltin } from '../shared/load.js';
import { config } from './config.js';
import { type External, externalKindOf } from './files.js';
import { openSharedState, type SharedState } from './shared-state.js';

export interface Thread extends Watcher {
  readonly shared: SharedState;
  /** Whose code a script is. A script without a name counts as the runtime's. */
  kindOf(script: ScriptHeader | undefined): External | undefined;
  /** Has `listener` called for each script that is loaded already, and for each later one. */
  onScript(listener: (script: ScriptHeader) => void): void;
  /** The global objects of this realm and of the latest others, such as a test's sandbox. */
  realms(): object[];
  addRealm(global: object): void;
}

const REMEMBERED_REALMS = 8;

/** @throws `UNSUPPORTED_RUNTIME` where there is no inspector. */
export function watchThread(): Thread {
  const listeners: ((script: ScriptHeader) => void)[] = [];
  const watcher = createWatcher((script) => {
    for (const listener of listeners) unnoticed(() => listener(script));
  });
  const kinds = new WeakMap<ScriptHeader, { kind: External | undefined }>();
  let others: WeakRef<object>[] = [];
  const remember = (global: object): void => {
    const rest = others.filter((other) => other.deref() !== global);
    others = [...rest.slice(1 - REMEMBERED_REALMS), new WeakRef(global)];
  };
  observeNewContexts((context) => remember(reachContext(context)));
  return {
    ...watcher,
    shared: openSharedState(config.folder),
    kindOf(script) {
      if (!script) return 'runtime';
      if (!kinds.has(script)) kinds.set(script, { kind: externalKindOf(script.url) });
      return kinds.get(script)!.kind;
    },
    onScript(listener) {
      listeners.push(listener);
      for (const script of watcher.loadedScripts()) unnoticed(() => listener(script));
    },
    realms: () => [globalThis, ...others.flatMap((other) => other.deref() ?? [])],
    addRealm(global) {
      reachRealm(watcher.session, global);
      if (global !== globalThis) remember(global);
    },
  };
}

/** The inspector names a new context only by an id, and only while it also records every log. */
function observeNewContexts(onContext: (context: object) => void): void {
  const vm = loadBuiltin('node:vm');
  vm.createContext = new Proxy(vm.createContext, {
    apply(create, receiver, values: unknown[]) {
      const context = Reflect.apply(create, receiver, values) as object;
      unnoticed(() => onContext(context));
      return context;
    },
  });
}
