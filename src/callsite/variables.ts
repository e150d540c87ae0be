import { type PausedFrame, readFrame, type Scope } from '../live/pause.js';
import { isUnknown, WhereamiError } from '../shared/errors.js';
import { enclosingFunction } from '../syntax/function-name.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { isFunction, nameOf, nodeAt, startOf } from '../syntax/nodes.js';
import { type Node, parse, treeOf } from '../syntax/parse.js';
import {
  type Declaration,
  declarationsAround,
  declaringScope,
  isImport,
  parameterOf,
  referencesTo,
} from '../syntax/scope.js';
import type { Caller } from './callers.js';
import { EDITED, originInScript, textOfScript } from './origin.js';
import { confirmedBy, parseOrigin } from './parsed-location.js';
import { offsetInScript, writtenAt } from './running.js';

/** A variable of a running function, under the name that it was written with. */
export interface Variable {
  readonly name: string;
  /** `rest` for the name after `...` in a parameter list. */
  readonly role: 'parameter' | 'rest' | 'local';
  /** An inner declaration has taken its name. */
  readonly shadowed: boolean;
  /** Missing where a compiler has removed the variable, or the engine has let go of its value. */
  readonly held?: { readonly value: unknown };
}

interface OpenScope extends Pick<Scope, 'start'> {
  readonly left: Map<string, unknown>;
}

/** The last of `callers`, which are all the callers from the innermost on. */
export function pauseAt(callers: readonly Caller[]): PausedFrame {
  const frames = callers.map(({ frame }) => frame);
  const paused = frames.some(({ awaiting }) => awaiting) ? undefined : readFrame(frames);
  if (paused) return paused;
  const cause = 'That function is not on the call stack; it awaits the one above';
  throw new WhereamiError('NO_SUCH_FRAME', cause, 'Ask before the first await');
}

/** In source order, parameters first; without those whose declaration has not run yet. */
export function variablesOf(frame: PausedFrame): Variable[] {
  const running = nodeAt(
    parse(textOfScript(frame.script)),
    offsetInScript(frame.script, frame.position) ?? 0,
  );
  const written = writtenNode(frame) ?? running;
  const isCopy = written === running;
  const owner = enclosingFunction(written);
  const wanted = declarationsAround(written, owner).filter((declaration) => !isImport(declaration));
  const scopes = frame.scopes.map(({ start, variables }) => ({ start, left: new Map(variables) }));
  const held = new Map<Node, { value: unknown }>();
  for (const declaration of declarationsAround(running, undefined)) {
    const value = takeValue(frame, scopes, declaration);
    const name = value && (isCopy ? declaration.name : writtenName(frame, declaration));
    if (name && !mayBeDropped(frame, declaration, value.value)) held.set(name, value);
  }
  const innermost = new Map(wanted.toReversed().map((each) => [nameOf(each.name), each]));
  return wanted
    .filter((each) => held.has(each.name!) || each.end <= written.pos || parameterOf(each))
    .toSorted((left, right) => left.pos - right.pos)
    .map((declaration) => ({
      name: nameOf(declaration.name)!,
      role: roleOf(declaration),
      shadowed: innermost.get(nameOf(declaration.name)) !== declaration,
      held: held.get(declaration.name!),
    }));
}

/** `undefined` for code without a file, such as `eval`'s, whose running text is all there is. */
function writtenNode({ script, position }: PausedFrame): Node | undefined {
  if (!/[\\/:]/.test(script.url)) return undefined;
  const origin = originInScript(script, position);
  const reading = parseOrigin(origin);
  if (!isUnknown(reading) && confirmedBy(origin, reading) === 'all') {
    return nodeAt(reading.tree, reading.offset);
  }
  const cause = `The variables' names are unknown, because ${isUnknown(reading) ? reading.reason : EDITED}`;
  throw new WhereamiError('SOURCE_UNKNOWN', cause, 'Run code that has its source or a source map');
}

function writtenName({ script }: PausedFrame, { name }: Declaration): Node | undefined {
  const reading = writtenAt(script, startOf(name!));
  if (isUnknown(reading)) return undefined;
  const node = nodeAt(reading.tree, reading.offset);
  // A source that may have been edited is believed only where it agrees, but for a renaming suffix.
  const agrees =
    !reading.origin.newer ||
    nameOf(name)!.replace(/_?\d+$/, '') === nameOf(node)?.replace(/_?\d+$/, '');
  return agrees ? node : undefined;
}

/** Innermost declarations come first, so each takes the first scope with its name that is left. */
function takeValue(
  { script }: PausedFrame,
  scopes: readonly OpenScope[],
  declaration: Declaration,
): { value: unknown } | undefined {
  const name = nameOf(declaration.name)!;
  const home = declaringScope(declaration);
  // The engine starts a function's scope at its parameters, also for the variables of its body.
  const earliest = home.parent && isFunction(home.parent) ? home.parent.pos : home.pos;
  const scope = scopes.find(({ left }) => left.has(name));
  // A scope that starts earlier is an outer one, and this variable was not captured.
  if (!scope || ((scope.start && offsetInScript(script, scope.start)) ?? 0) < earliest)
    return undefined;
  const value = scope.left.get(name);
  scope.left.delete(name);
  return { value };
}

/** Terser passes nothing, or 0, for a parameter that the function never reads. */
function mayBeDropped(
  { script, position }: PausedFrame,
  declaration: Declaration,
  value: unknown,
): boolean {
  if ((value !== undefined && value !== 0) || !parameterOf(declaration)) return false;
  const built = originInScript(script, position).compiled?.source;
  // A runner that compiles in memory shortens white space, and leaves the calls alone.
  const isBuilt = built !== undefined && built !== textOfScript(script);
  return (
    isBuilt &&
    referencesTo(declaration).length === 0 &&
    isMinifiedAt(treeOf(declaration), declaration.end)
  );
}

function roleOf(declaration: Declaration): Variable['role'] {
  const parameter = parameterOf(declaration);
  if (!parameter) return 'local';
  return parameter === declaration && parameter.dotDotDotToken ? 'rest' : 'parameter';
}
