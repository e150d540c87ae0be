// Builds and caches the description of a function that `signature`, `traced` and the others share.
import { types } from 'node:util';
import { runningText } from '../live/functions.js';
import { memoizeAttempts } from '../shared/attempt.js';
import type { Callable } from '../shared/callable.js';
import { type Position, positionAt } from '../shared/position.js';
import { runtime } from '../shared/runtime.js';
import { functionName } from '../syntax/function-name.js';
import {
  type Definition,
  definitionText,
  hasBase,
  overloadsOf,
  parameterHolder,
} from '../syntax/functions.js';
import { type FunctionNode, startOf } from '../syntax/nodes.js';
import type { ParameterDetails } from '../syntax/parameter-types.js';
import { parametersOf, returnTypeOf, valueParameters } from '../syntax/parameters.js';
import { areSame } from '../syntax/same-call.js';
import { type LocatedDefinition, locateDefinition, tryInspectFunction } from './definition.js';
import { innerFunctionOf } from './wrappers.js';

/** The parameters and return type of a function or of one of its overloads. */
export interface CallSignature {
  readonly parameters: readonly ParameterDetails[];
  /** `text` is the exact source text, and `written` is the same on one line without comments. */
  readonly returnType: { readonly text: string; readonly written: string } | undefined;
}

/**
 * Everything known about a function. It is plain data, so caching it keeps no syntax tree alive.
 */
export interface FunctionDescription extends CallSignature {
  readonly name: string;
  readonly origin: 'source' | 'runtime';
  readonly location?: Position & { readonly file: string };
  readonly text: string;
  readonly overloads?: readonly CallSignature[];
  readonly isClass?: boolean;
  readonly native?: boolean;
  /** Whether a minifier renamed its parameters; `'maybe'` on a runtime that can't tell. */
  readonly renamed?: boolean | 'maybe';
  /** It is a subclass without a constructor, so it takes its base class's parameters. */
  readonly inherits?: boolean;
}

const NATIVE_PARAMETER: ParameterDetails = {
  name: '<native>',
  kind: 'rest',
  optional: true,
  default: undefined,
  type: undefined,
  written: '...<native>',
};

const overrides = new WeakMap<
  Callable,
  { describe: () => FunctionDescription; description?: FunctionDescription }
>();
const cachedDescription = memoizeAttempts(readDescription, ({ origin }) => origin !== 'source');
const inheritedDescriptions = new WeakMap<
  FunctionDescription,
  { base: FunctionDescription; result: FunctionDescription }
>();

/**
 * Describes a function, looking through wrappers and inherited constructors. It returns the same
 * object for as long as the description is unchanged, so the result can be a cache key.
 */
export function describeFunction(fn: Callable): FunctionDescription {
  const inner = overrides.has(fn) ? undefined : innerFunctionOf(fn);
  if (inner) return describeFunction(inner);
  const own = ownDescription(fn);
  return own.inherits ? withBaseParameters(own, Object.getPrototypeOf(fn)) : own;
}

/** Describes the function itself, ignoring any function that it wraps and any base class. */
export function ownDescription(fn: Callable): FunctionDescription {
  const override = overrides.get(fn);
  if (override) return (override.description ??= override.describe());
  return cachedDescription(fn);
}

/** Whether a function is described by something other than its own text. */
export function isDescribedOtherwise(fn: Callable): boolean {
  return overrides.has(fn) || innerFunctionOf(fn) !== undefined;
}

/** Replaces what would be read from a function's text. `describe` runs once, on first use. */
export function overrideDescription(fn: Callable, describe: () => FunctionDescription): void {
  overrides.set(fn, { describe });
}

/**
 * Gives a subclass its base's parameters. The base is checked each time, since it can be replaced.
 */
function withBaseParameters(own: FunctionDescription, baseClass: unknown): FunctionDescription {
  if (typeof baseClass !== 'function' || baseClass === Function.prototype) return own;
  const base = describeFunction(baseClass as Callable);
  const last = inheritedDescriptions.get(own);
  if (last?.base === base) return last.result;
  const { parameters, overloads, native, renamed } = base;
  const origin = base.origin === 'source' ? own.origin : 'runtime';
  const result: FunctionDescription = {
    ...own,
    parameters,
    overloads,
    native,
    renamed,
    origin,
    inherits: false,
  };
  inheritedDescriptions.set(own, { base, result });
  return result;
}

function readDescription(fn: Callable): FunctionDescription {
  const { location, target, boundArguments = [] } = tryInspectFunction(fn);
  if (target) return withoutBoundParameters(describeFunction(target), boundArguments.length);
  const located = locateDefinition(fn, location);
  const running = { name: runtimeName(fn), origin: 'runtime', text: runningText(fn) } as const;
  if (!located)
    return { ...running, parameters: [NATIVE_PARAMETER], returnType: undefined, native: true };
  const { written, renamed } = located;
  if (!written || !hasSameParameters(located)) {
    return {
      ...running,
      ...describeDefinition(located.running),
      renamed: runtime === 'Node' ? renamed : 'maybe',
    };
  }
  const { source, node, newer } = written;
  return {
    ...describeDefinition(node),
    name: functionName(node),
    origin: 'source',
    location: { file: source.file, ...positionAt(source, startOf(node.name ?? node)) },
    text: !newer || areSame([located.running], [node]) ? definitionText(node) : running.text,
  };
}

export function callSignatureOf(holder: FunctionNode | undefined): CallSignature {
  return {
    parameters: holder ? parametersOf(holder) : [],
    returnType: holder && returnTypeOf(holder),
  };
}

function describeDefinition(
  definition: Definition,
): CallSignature & Pick<FunctionDescription, 'overloads' | 'isClass' | 'inherits'> {
  const holder = parameterHolder(definition);
  const overloads = holder ? overloadsOf(holder).map(callSignatureOf) : [];
  return {
    ...callSignatureOf(holder),
    overloads: overloads.length > 0 ? overloads : undefined,
    isClass: holder !== definition,
    inherits: !holder && hasBase(definition),
  };
}

/** False if the source has been edited so that its parameters differ from the running ones. */
function hasSameParameters({ running, written }: LocatedDefinition): boolean {
  if (!written?.newer) return true;
  const [runningParameters, originalParameters] = [running, written.node]
    .map(parameterHolder)
    .map((holder) => (holder ? valueParameters(holder) : []));
  return areSame(runningParameters!, originalParameters!);
}

/** Removes the first `count` parameters, which `bind` has filled. A rest parameter always stays. */
function withoutBoundParameters(
  description: FunctionDescription,
  count: number,
): FunctionDescription {
  const dropBound = <Described extends CallSignature>(callSignature: Described): Described => ({
    ...callSignature,
    parameters: callSignature.parameters.filter(
      ({ kind }, index) => index >= count || kind === 'rest',
    ),
  });
  return { ...dropBound(description), overloads: description.overloads?.map(dropBound) };
}

/** A function's `name`, read without running a getter or a trap. */
export function runtimeName(fn: Callable): string {
  const name: unknown = types.isProxy(fn) ? '' : Object.getOwnPropertyDescriptor(fn, 'name')?.value;
  return typeof name === 'string' && name !== '' ? name : '<anonymous>';
}

/** A function's name in the original source, or else its `name` property, which may be minified. */
export function originalName(fn: Callable): string {
  const { name, origin } = describeFunction(fn);
  return origin === 'source' && !name.endsWith('<anonymous>') ? name : runtimeName(fn);
}
