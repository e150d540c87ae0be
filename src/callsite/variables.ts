// Reads a paused frame's variables under their original names, even after a minifier renamed them.
import { type PausedFrame, type PausedScope, readPausedFrame } from '../live/pause.js';
import { isUnknown, WhereamiError } from '../shared/errors.js';
import { positionAt } from '../shared/position.js';
import { isDerivedState } from '../syntax/components/runes.js';
import { enclosingFunction } from '../syntax/enclosing.js';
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
import { EDITED, type Origin } from './compiled.js';
import { originInScript, textOfScript } from './origin.js';
import { confirmedBy, parseOrigin } from './parsed-location.js';
import { proveOrigin } from './proof.js';
import { offsetInScript, writtenAt, writtenNear } from './running.js';

/** A variable of a running function, under the name that it was written with. */
export interface Variable {
  readonly name: string;
  /** `rest` for the name after `...` in a parameter list. */
  readonly role: 'parameter' | 'rest' | 'local';
  /** A declaration in an inner scope has the same name. */
  readonly shadowed: boolean;
  /**
   * The current value. Missing if a compiler removed the variable or the engine optimised it away.
   */
  readonly held?: { readonly value: unknown };
}

/** A scope of the engine, with the variables that have not been matched to a declaration yet. */
interface UnclaimedScope extends Pick<PausedScope, 'start'> {
  readonly unclaimed: Map<string, unknown>;
}

/**
 * Pauses the program and reads the frame of the last of `callers`, which must list every caller
 * from the innermost to that one.
 *
 * @throws `NO_SUCH_FRAME` if that frame is not on the real stack because it awaits the one above.
 */
export function pauseAt(callers: readonly Caller[]): PausedFrame {
  const frames = callers.map(({ frame }) => frame);
  const paused = frames.some(({ awaiting }) => awaiting) ? undefined : readPausedFrame(frames);
  if (paused) return paused;
  const cause = 'That function is not on the call stack; it awaits the one above';
  throw new WhereamiError('NO_SUCH_FRAME', cause, 'Ask before the first await');
}

/**
 * The variables in scope in a paused function, in source order with parameters first. Those whose
 * declaration has not run yet are left out.
 *
 * The list of names comes from the original source and the values come from the engine; the source
 * map links each running declaration to an original one. For example:
 *
 * ```ts
 * function f(price) { const tax = 2; const net = price - tax; HERE } // original
 * function f(t) { const n = t - 2; HERE } // running, with t = 5 and n = 3
 * ```
 *
 * gives `price` holding 5, `tax` with no value, and `net` holding 3.
 *
 * @throws `SOURCE_UNKNOWN` if the original source is missing or has been edited.
 */
export function variablesOf(frame: PausedFrame): Variable[] {
  const running = nodeAt(
    parse(textOfScript(frame.script)),
    offsetInScript(frame.script, frame.position) ?? 0,
  );
  const original = originalNodeOf(frame) ?? running;
  const isOwnSource = original === running;
  const owner = enclosingFunction(original);
  const declared = declarationsAround(original, owner).filter(
    (declaration) => !isImport(declaration),
  );
  const scopes = frame.scopes.map(({ start, variables }) => ({
    start,
    unclaimed: new Map(variables),
  }));
  const held = new Map<Node, { value: unknown }>();
  for (const declaration of declarationsAround(running, undefined)) {
    const value = claimValue(frame, scopes, declaration);
    if (!value || mayBeDropped(frame, declaration, value.value)) continue;
    const name = isOwnSource
      ? declaration.name
      : (mappedName(frame, declaration) ?? sameNameOnLine(frame, declaration, declared));
    if (name && !isDerivedState(name)) held.set(name, value);
  }
  const innermost = new Map(declared.toReversed().map((each) => [nameOf(each.name), each]));
  return declared
    .filter((each) => held.has(each.name!) || each.end <= original.pos || parameterOf(each))
    .toSorted((left, right) => left.pos - right.pos)
    .map((declaration) => ({
      name: nameOf(declaration.name)!,
      role: variableRoleOf(declaration),
      shadowed: innermost.get(nameOf(declaration.name)) !== declaration,
      held: held.get(declaration.name!),
    }));
}

/**
 * The node of the original source at which a frame is paused. Returns `undefined` for code without
 * a file, such as that of `eval`, whose running text is its only source.
 */
function originalNodeOf({ script, position }: PausedFrame): Node | undefined {
  if (!/[\\/:]/.test(script.url)) return undefined;
  const origin = provenIfPossible(originInScript(script, position));
  const location = parseOrigin(origin);
  if (!isUnknown(location) && confirmedBy(origin, location) === 'all') {
    return nodeAt(location.tree, location.offset);
  }
  const reason = isUnknown(location) ? location.reason : EDITED;
  const cause = `The variables' names are unknown, because ${reason}`;
  throw new WhereamiError('SOURCE_UNKNOWN', cause, 'Run code that has its source or a source map');
}

/** A coarse map may lead into another scope, so the call that is running says where the frame is. */
function provenIfPossible(origin: Origin): Origin {
  const proven = proveOrigin(origin);
  return isUnknown(proven.source) ? origin : proven;
}

/** The identifier in the original source that the name of a running declaration maps to. */
function mappedName({ script }: PausedFrame, { name }: Declaration): Node | undefined {
  const location = writtenAt(script, startOf(name!));
  if (isUnknown(location)) return undefined;
  const node = nodeAt(location.tree, location.offset);
  if ((node.parent as Declaration | undefined)?.name !== node) return undefined;
  // A source that may have been edited is trusted only if the two names match, apart from a suffix
  // that compilers add to avoid clashes, as in `total2` or `total_1`.
  const agrees =
    !location.origin.newer ||
    nameOf(name)!.replace(/_?\d+$/, '') === nameOf(node)?.replace(/_?\d+$/, '');
  return agrees ? node : undefined;
}

/**
 * For a map that gives only a declaration's line or statement: the one of `declared` that has the same
 * name on that line. The name proves nothing in minified code.
 */
function sameNameOnLine(
  { script }: PausedFrame,
  running: Declaration,
  declared: readonly Declaration[],
): Node | undefined {
  const offset = startOf(running.name!);
  const namesakes = declared.filter(({ name }) => nameOf(name) === nameOf(running.name));
  if (namesakes.length === 0 || isMinifiedAt(treeOf(running), offset)) return undefined;
  const location = writtenNear(script, offset);
  if (isUnknown(location)) return undefined;
  const [only, ...others] = namesakes.filter(
    (each) =>
      treeOf(each) === location.tree &&
      positionAt(location.source, startOf(each.name!)).line === location.origin.position.line,
  );
  return others.length === 0 ? only?.name : undefined;
}

/**
 * Finds a declaration's value and removes it from `scopes`. Call it for the innermost declarations
 * first: each then takes the innermost value of its name, and leaves the shadowed ones for later.
 */
function claimValue(
  { script }: PausedFrame,
  scopes: readonly UnclaimedScope[],
  declaration: Declaration,
): { value: unknown } | undefined {
  const name = nameOf(declaration.name)!;
  const scopeNode = declaringScope(declaration);
  // The engine starts a function's scope at its parameters, also for the variables of its body.
  const earliest =
    scopeNode.parent && isFunction(scopeNode.parent) ? scopeNode.parent.pos : scopeNode.pos;
  const scope = scopes.find(({ unclaimed }) => unclaimed.has(name));
  if (!scope) return undefined;
  const scopeStart = (scope.start && offsetInScript(script, scope.start)) ?? 0;
  // A scope that starts earlier holds an outer variable of this name; the engine did not keep ours.
  if (scopeStart < earliest) return undefined;
  const value = scope.unclaimed.get(name);
  scope.unclaimed.delete(name);
  return { value };
}

/**
 * Whether a parameter's value may not be what the caller wrote. Terser passes nothing, or 0, for a
 * parameter that the function never reads.
 */
function mayBeDropped(
  { script, position }: PausedFrame,
  declaration: Declaration,
  value: unknown,
): boolean {
  if ((value !== undefined && value !== 0) || !parameterOf(declaration)) return false;
  const compiledSource = originInScript(script, position).compiled?.source;
  // A runner that compiles in memory may remove white space, but does not change arguments.
  const isBuiltOnDisk = compiledSource !== undefined && compiledSource !== textOfScript(script);
  return (
    isBuiltOnDisk &&
    referencesTo(declaration).length === 0 &&
    isMinifiedAt(treeOf(declaration), declaration.end)
  );
}

function variableRoleOf(declaration: Declaration): Variable['role'] {
  const parameter = parameterOf(declaration);
  if (!parameter) return 'local';
  return parameter === declaration && parameter.dotDotDotToken ? 'rest' : 'parameter';
}
