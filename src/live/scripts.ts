import type { Debugger, Session } from 'node:inspector';
import { BoundedCache } from '../cache.js';
import type { Position } from '../position.js';
import { post, withDebugger } from './session.js';

/** A script as the engine holds it, after any loader has rewritten it. */
export interface RunningScript {
  readonly url: string;
  readonly hash: string;
  readonly text: string;
  /** The position that the engine gives to the first character, which a runner may have moved. */
  readonly start: Position;
}

type Announcement = Debugger.ScriptParsedEventDataType;

const CACHED_CHARACTERS = 32 * 1024 * 1024;
const scriptsByHash = new BoundedCache<string, RunningScript>(CACHED_CHARACTERS);

export function scriptWithHash(hash: string): RunningScript | undefined {
  return scriptsByHash.get(hash) ?? findScript((script) => script.hash === hash);
}

/** The one script that fits; `undefined` if none does, or several with different text. */
export function findScript(fits: (script: Announcement) => boolean): RunningScript | undefined {
  const found: Announcement[] = [];
  return withDebugger(
    (session) => {
      session.on('Debugger.scriptParsed', ({ params }) => {
        if (fits(params)) found.push(params);
      });
    },
    (session) => {
      const [first] = found;
      if (!first || found.some(({ hash }) => hash !== first.hash)) return undefined;
      return readScript(session, first);
    },
  );
}

export function readScript(session: Session, script: Announcement): RunningScript {
  const { url, hash, scriptId } = script;
  const start = { line: script.startLine + 1, column: script.startColumn + 1 };
  const known = scriptsByHash.get(hash);
  if (known?.url === url) return known;
  const text = post<{ scriptSource: string }>(session, 'Debugger.getScriptSource', {
    scriptId,
  }).scriptSource;
  return scriptsByHash.set(hash, { url, hash, text, start }, text.length);
}
