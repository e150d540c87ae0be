// A Debugger session that stays on, with a table of the scripts that the thread has loaded.
import type { Debugger, Session } from 'node:inspector';
import { BoundedCache, copyString } from '../shared/cache.js';
import { keepingRegExpState } from '../shared/regexp-state.js';
import { reachRealm } from './recorders.js';
import type { ScriptHeader } from './scripts.js';
import { openSession, post } from './session.js';

export interface Watcher {
  readonly session: Session;
  /** A script that has a name. */
  scriptOf(id: string): ScriptHeader | undefined;
  scriptWithHash(hash: string): ScriptHeader | undefined;
  /** Oldest first. */
  loadedScripts(): ScriptHeader[];
  /** With no debugger attached, the program goes on by itself once the listeners have returned. */
  onPause(listener: (pause: Debugger.PausedEventDataType) => void): void;
}

/** The function through which a dump, of any copy of this package, enters a function without running it. */
export const ENTRY_CALLER = 'whereamiEnter';

const REMEMBERED_SCRIPTS = 50_000;

/** Switches the Debugger on, and has `onScript` called for each later script before it runs. */
export function createWatcher(onScript: (script: ScriptHeader) => void): Watcher {
  const session = openSession();
  const scripts = new BoundedCache<string, ScriptHeader>(REMEMBERED_SCRIPTS);
  const byHash = new BoundedCache<string, ScriptHeader>(REMEMBERED_SCRIPTS);
  reachRealm(session, globalThis);
  session.on('Debugger.scriptParsed', ({ params }) => {
    const { scriptId, url, hash, startLine, startColumn, isModule, sourceMapURL } = params;
    if (url === '') return;
    // The event itself is not kept, since it holds the whole of an inline map.
    const header = { scriptId, hash, startLine, startColumn, isModule, hasMap: !!sourceMapURL };
    onScript(byHash.set(hash, scripts.set(scriptId, { ...header, url: copyString(url) })));
  });
  const pauseListeners: Parameters<Watcher['onPause']>[0][] = [];
  session.on('Debugger.paused', ({ params }) => {
    if (params.callFrames.slice(0, 2).some(({ functionName }) => functionName === ENTRY_CALLER))
      return;
    for (const listener of pauseListeners) unnoticed(() => listener(params));
    // Without a resume command, the engine would keep every object of the pause alive.
    session.post('Runtime.releaseObjectGroup', { objectGroup: 'backtrace' });
  });
  post(session, 'Debugger.enable');
  // Otherwise each `debugger` statement of the program would pause.
  post(session, 'Debugger.setBreakpointsActive', { active: false });
  return {
    session,
    scriptOf: (id) => scripts.get(id),
    scriptWithHash: (hash) => byHash.get(hash),
    loadedScripts: () => scripts.values(),
    onPause: (listener) => void pauseListeners.push(listener),
  };
}

/**
 * Runs code in the middle of the program's own, where the program must not notice it. Node would
 * turn an exception in a session's listener into a warning, and `RegExp.$1` may be about to be read.
 */
export function unnoticed(run: () => void): void {
  try {
    keepingRegExpState(run);
  } catch {
    // A fault here loses one report, and the program goes on as it would have.
  }
}
