// Gets the text of loaded scripts from the engine, which may differ from the files on disk.
import type { Debugger, Session } from 'node:inspector';
import { BoundedCache } from '../shared/cache.js';
import type { Position } from '../shared/position.js';
import { post, withDebugger } from './session.js';

/** A script as the engine holds it, after any loader has rewritten it. */
export interface RunningScript {
  readonly url: string;
  readonly hash: string;
  readonly text: string;
  readonly isModule: boolean;
  /** The position that the engine gives to the first character, which a runner may have moved. */
  readonly start: Position;
}

export type ScriptParsedEvent = Debugger.ScriptParsedEventDataType;

/** What is needed to name a loaded script, and to get its text later. */
export type ScriptHeader = Pick<
  ScriptParsedEvent,
  'scriptId' | 'url' | 'hash' | 'startLine' | 'startColumn'
> & { readonly isModule?: boolean | undefined; readonly hasMap?: boolean };

export interface EngineLocation extends Position {
  readonly scriptId: string;
}

/** Converts the inspector's 0-based location to one whose line and column start at 1. */
export function toEngineLocation({
  scriptId,
  lineNumber,
  columnNumber = 0,
}: Debugger.Location): EngineLocation {
  return { scriptId, line: lineNumber + 1, column: columnNumber + 1 };
}

/** The inverse of `toEngineLocation`. */
export function toLocation(scriptId: string, { line, column }: Position): Debugger.Location {
  return { scriptId, lineNumber: line - 1, columnNumber: column - 1 };
}

const MAX_CACHED_SCRIPT_CHARACTERS = 32 * 1024 * 1024;
/** Each script is cached under both its id and its hash, and each entry counts half its size. */
const scripts = new BoundedCache<string, RunningScript>(MAX_CACHED_SCRIPT_CHARACTERS);

export function scriptWithHash(hash: string): RunningScript | undefined {
  return scripts.get(hash) ?? findScript((script) => script.hash === hash);
}

export function scriptWithId(id: string): RunningScript | undefined {
  return scripts.get(id) ?? findScript(({ scriptId }) => scriptId === id);
}

/** The script that matches; `undefined` if none does, or if several with different text do. */
export function findScript(
  matches: (script: ScriptParsedEvent) => boolean,
): RunningScript | undefined {
  const found: ScriptParsedEvent[] = [];
  return withDebugger(
    (session) => {
      session.on('Debugger.scriptParsed', ({ params }) => {
        if (matches(params)) found.push(params);
      });
    },
    (session) => {
      const [first] = found;
      if (!first || found.some(({ hash }) => hash !== first.hash)) return undefined;
      return readScript(session, first);
    },
  );
}

export function readScript(session: Session, script: ScriptHeader): RunningScript {
  const { url, hash, scriptId } = script;
  const start = { line: script.startLine + 1, column: script.startColumn + 1 };
  const known = scripts.get(scriptId);
  if (known) return known;
  const reply = post<{ scriptSource: string }>(session, 'Debugger.getScriptSource', { scriptId });
  const running = {
    url,
    hash,
    text: reply.scriptSource,
    start,
    isModule: script.isModule === true,
  };
  scripts.set(hash, running, running.text.length / 2);
  return scripts.set(scriptId, running, running.text.length / 2);
}
