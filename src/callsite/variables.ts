// Reads a paused frame's variables under their original names, even after a minifier renamed them.
import { type PausedFrame, type PausedScope, readPausedFrame } from '../live/pause.js';
import { WhereamiError } from '../shared/errors.js';
import { isDerivedState } from '../syntax/components/runes.js';
import { enclosingFunction } from '../syntax/enclosing.js';
import { isDeclaredBefore, isDefinition, isHoisted } from '../syntax/initialization.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { isFunction, nameOf, startOf } from '../syntax/nodes.js';
import { outerVariablesOf } from '../syntax/outer-variables.js';
import { type Node, treeOf } from '../syntax/parse.js';
import {
  type Declaration,
  declarationsAround,
  declaringScope,
  findDeclaration,
  isImport,
  parameterOf,
  referencesTo,
} from '../syntax/scope.js';
import { stepAround, stepsLeadingTo } from '../syntax/steps.js';
import type { Caller } from './callers.js';
import { originInScript, textOfScript } from './origin.js';
import { originalNodeOf, runningNodeAt, type RunningPlace } from './running-place.js';
import { offsetInScript } from './running.js';
import { originalNameOf } from './variable-names.js';

/** A variable of a running function, under the name that it was written with. */
export interface Variable<Value = unknown> {
  readonly name: string;
  /** `rest` for the name after `...` in a parameter list. */
  readonly role: 'parameter' | 'rest' | 'local';
  /** A declaration in an inner scope has the same name. */
  readonly shadowed: boolean;
  /** It names a function, a class or a required module. */
  readonly isDefinition: boolean;
  /**
   * The current value. Missing if a compiler removed the variable or the engine optimised it away.
   */
  readonly held?: { readonly value: Value };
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
 * With `withCaptured`, the outer variables that the running statement mentions are listed too.
 *
 * @throws `SOURCE_UNKNOWN` if the original source is missing or has been edited.
 */
export function variablesOf(
  frame: Omit<PausedFrame, 'function'>,
  withCaptured = false,
): Variable[] {
  const scopes = frame.scopes.map(({ start, variables }) => ({
    start,
    unclaimed: new Map(variables),
  }));
  return listVariables(
    frame,
    (declaration) => {
      const held = claimValue(frame, scopes, declaration);
      const isDefault = held?.value === undefined || held.value === 0;
      return isDefault && mayBeDropped(frame, declaration) ? undefined : held;
    },
    withCaptured,
  );
}

/**
 * Like `variablesOf`, for a place at which the program is not paused. Each variable holds the name
 * by which code that is evaluated at that place can read it: `t` for `price` in that example.
 */
export function variableNamesAt(place: RunningPlace): Variable<string>[] {
  const offset = offsetInScript(place.script, place.position) ?? 0;
  const running = runningNodeAt(place);
  return listVariables(place, (declaration) => {
    const name = nameOf(declaration.name)!;
    const isReadable =
      (isHoisted(declaration) || isDeclaredBefore(declaration, offset)) &&
      findDeclaration(name, running) === declaration &&
      !mayBeDropped(place, declaration);
    return isReadable ? { value: name } : undefined;
  });
}

/** `read` is given each declaration of the running text, innermost first. */
function listVariables<Value>(
  place: RunningPlace,
  read: (running: Declaration) => { value: Value } | undefined,
  withCaptured = false,
): Variable<Value>[] {
  const running = runningNodeAt(place);
  const original = originalNodeOf(place) ?? running;
  const isOwnSource = original === running;
  const owner = enclosingFunction(original);
  const captured = withCaptured && owner ? capturedAt(original, owner) : [];
  const declared = [
    ...declarationsAround(original, owner).filter((declaration) => !isImport(declaration)),
    ...captured,
  ];
  const hasRun = (declaration: Declaration): boolean =>
    isDeclaredBefore(declaration, startOf(original));
  const missing = new Set<Node>(declared.map(({ name }) => name!));
  const held = new Map<Node, { value: Value }>();
  const holder = owner && enclosingFunction(running);
  const mentioned = holder && captured.length > 0 ? outerVariablesOf(holder) : undefined;
  for (const declaration of declarationsAround(running, undefined)) {
    if (missing.size === 0) break;
    // The top level of a bundle has thousands of declarations, and none is a function's own.
    if (holder && !enclosingFunction(declaration) && !mentioned?.has(declaration)) continue;
    const value = read(declaration);
    if (!value) continue;
    const name = isOwnSource ? declaration.name : originalNameOf(place, declaration, declared);
    if (!name || !missing.delete(name) || isDerivedState(name)) continue;
    // A `const` that was compiled to a `var` holds `undefined` until its declaration has run.
    const isPremature =
      isHoisted(declaration) &&
      !isHoisted(name.parent as Declaration) &&
      !hasRun(name.parent as Declaration);
    if (!isPremature) held.set(name, value);
  }
  const innermost = new Map(declared.toReversed().map((each) => [nameOf(each.name), each]));
  return declared
    .filter((each) => held.has(each.name!) || (hasRun(each) && !captured.includes(each)))
    .toSorted(
      (left, right) =>
        Number(captured.includes(left)) - Number(captured.includes(right)) || left.pos - right.pos,
    )
    .map((declaration) => ({
      name: nameOf(declaration.name)!,
      role: variableRoleOf(declaration),
      shadowed: innermost.get(nameOf(declaration.name)) !== declaration,
      isDefinition: isDefinition(declaration),
      held: held.get(declaration.name!),
    }));
}

/** The outer variables that the statement at a node mentions, or the heads of those around it. */
function capturedAt(node: Node, owner: Node): Declaration[] {
  const shown = stepsLeadingTo(node);
  return [...outerVariablesOf(owner)]
    .filter(([, uses]) => uses.some((use) => shown.includes(stepAround(use)!)))
    .map(([declaration]) => declaration);
}

/**
 * Finds a declaration's value and removes it from `scopes`. Call it for the innermost declarations
 * first: each then takes the innermost value of its name, and leaves the shadowed ones for later.
 */
function claimValue(
  { script }: RunningPlace,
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
function mayBeDropped({ script, position }: RunningPlace, declaration: Declaration): boolean {
  if (!parameterOf(declaration)) return false;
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
