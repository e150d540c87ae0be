import { types } from 'node:util';
import { runningText } from '../live/functions.js';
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
import { locate, type Located, tryInspectFunction } from './definition.js';
import { innerFunctionOf } from './wrappers.js';

export interface Head {
  readonly parameters: readonly ParameterDetails[];
  readonly returnType: { readonly text: string; readonly written: string } | undefined;
}

/** All that is known of a function. Plain data: it keeps no syntax tree alive. */
export interface FunctionDescription extends Head {
  readonly name: string;
  readonly origin: 'source' | 'runtime';
  readonly location?: Position & { readonly file: string };
  readonly text: string;
  readonly overloads?: readonly Head[];
  readonly isClass?: boolean;
  readonly native?: boolean;
  /** Whether its parameters' names are a minifier's; `maybe` where the runtime can't show it. */
  readonly renamed?: boolean | 'maybe';
  /** A class that takes its base's parameters. */
  readonly inherits?: boolean;
}

const ANY_ARGUMENTS: ParameterDetails = {
  name: '<native>',
  kind: 'rest',
  optional: true,
  default: undefined,
  type: undefined,
  written: '...<native>',
};

const declarations = new WeakMap<
  Callable,
  { make: () => FunctionDescription; description?: FunctionDescription }
>();
const descriptions = new WeakMap<Callable, FunctionDescription>();
const inheritances = new WeakMap<
  FunctionDescription,
  { base: FunctionDescription; result: FunctionDescription }
>();

/** The same object each time, for as long as the answer is the same. */
export function describeFunction(fn: Callable): FunctionDescription {
  const inner = declarations.has(fn) ? undefined : innerFunctionOf(fn);
  if (inner) return describeFunction(inner);
  const own = ownDescription(fn);
  return own.inherits ? withBaseParameters(own, Object.getPrototypeOf(fn)) : own;
}

/** Without regard to what it wraps or inherits. */
export function ownDescription(fn: Callable): FunctionDescription {
  const declared = declarations.get(fn);
  if (declared) return (declared.description ??= declared.make());
  return descriptions.get(fn) ?? descriptions.set(fn, readDescription(fn)).get(fn)!;
}

/** For a function whose description doesn't come from its own text. */
export function overrideDescription(fn: Callable, make: () => FunctionDescription): void {
  declarations.set(fn, { make });
}

/** Looked up at each call, since a class can be given another base. */
function withBaseParameters(own: FunctionDescription, baseClass: unknown): FunctionDescription {
  if (typeof baseClass !== 'function' || baseClass === Function.prototype) return own;
  const base = describeFunction(baseClass as Callable);
  const last = inheritances.get(own);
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
  inheritances.set(own, { base, result });
  return result;
}

function readDescription(fn: Callable): FunctionDescription {
  const { location, target, boundArguments = [] } = tryInspectFunction(fn);
  if (target) return lessBound(describeFunction(target), boundArguments.length);
  const located = locate(fn, location);
  const running = { name: runningName(fn), origin: 'runtime', text: runningText(fn) } as const;
  if (!located)
    return { ...running, parameters: [ANY_ARGUMENTS], returnType: undefined, native: true };
  const { written, renamed } = located;
  if (!written || !hasSameHead(located)) {
    return {
      ...running,
      ...shapeOf(located.running),
      renamed: runtime === 'Node' ? renamed : 'maybe',
    };
  }
  const { source, node, newer } = written;
  return {
    ...shapeOf(node),
    name: functionName(node),
    origin: 'source',
    location: { file: source.file, ...positionAt(source, startOf(node.name ?? node)) },
    text: !newer || areSame([located.running], [node]) ? definitionText(node) : running.text,
  };
}

export function headOf(holder: FunctionNode | undefined): Head {
  return {
    parameters: holder ? parametersOf(holder) : [],
    returnType: holder && returnTypeOf(holder),
  };
}

function shapeOf(
  definition: Definition,
): Head & Pick<FunctionDescription, 'overloads' | 'isClass' | 'inherits'> {
  const holder = parameterHolder(definition);
  const overloads = holder ? overloadsOf(holder).map(headOf) : [];
  return {
    ...headOf(holder),
    overloads: overloads.length > 0 ? overloads : undefined,
    isClass: holder !== definition,
    inherits: !holder && hasBase(definition),
  };
}

function hasSameHead({ running, written }: Located): boolean {
  if (!written?.newer) return true;
  const [ran, typed] = [running, written.node]
    .map(parameterHolder)
    .map((holder) => (holder ? valueParameters(holder) : []));
  return areSame(ran!, typed!);
}

function lessBound(description: FunctionDescription, count: number): FunctionDescription {
  const shorten = <Whole extends Head>(head: Whole): Whole => ({
    ...head,
    parameters: head.parameters.filter(({ kind }, index) => index >= count || kind === 'rest'),
  });
  return { ...shorten(description), overloads: description.overloads?.map(shorten) };
}

/** A function's `name`, read without running a getter or a trap. */
export function runningName(fn: Callable): string {
  const name: unknown = types.isProxy(fn) ? '' : Object.getOwnPropertyDescriptor(fn, 'name')?.value;
  return typeof name === 'string' && name !== '' ? name : '<anonymous>';
}

/** The name in the source, which a minifier has not touched; else the running one. */
export function writtenName(fn: Callable): string {
  const { name, origin } = describeFunction(fn);
  return origin === 'source' && !name.endsWith('<anonymous>') ? name : runningName(fn);
}
