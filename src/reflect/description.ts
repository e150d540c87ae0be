import { types } from 'node:util';
import type { Callable } from '../callable.js';
import { runningText } from '../live/functions.js';
import { type Position, positionAt } from '../position.js';
import { runtime } from '../runtime.js';
import { functionName } from '../syntax/function-name.js';
import {
  type Definition,
  definitionText,
  hasBase,
  overloadsOf,
  parameterHolder,
} from '../syntax/functions.js';
import { type FunctionNode, startOf } from '../syntax/nodes.js';
import type { ParameterFacts } from '../syntax/parameter-facts.js';
import { parametersOf, returnTypeOf, valueParameters } from '../syntax/parameters.js';
import { areSame } from '../syntax/same-call.js';
import { knownFacts, locate, type Located } from './definition.js';
import { wrappedBy } from './wrappers.js';

export interface Head {
  readonly parameters: readonly ParameterFacts[];
  readonly returnType: { readonly text: string; readonly written: string } | undefined;
}

/** All that is known of a function. Plain data: it keeps no syntax tree alive. */
export interface Description extends Head {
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

const ANY_ARGUMENTS: ParameterFacts = {
  name: '<native>',
  kind: 'rest',
  optional: true,
  default: undefined,
  type: undefined,
  written: '...<native>',
};

const declarations = new WeakMap<
  Callable,
  { make: () => Description; description?: Description }
>();
const descriptions = new WeakMap<Callable, Description>();
const inheritances = new WeakMap<Description, { base: Description; result: Description }>();

/** The same object each time, for as long as the answer is the same. */
export function describe(fn: Callable): Description {
  const inner = declarations.has(fn) ? undefined : wrappedBy(fn);
  if (inner) return describe(inner);
  const own = ownDescription(fn);
  return own.inherits ? withBaseParameters(own, Object.getPrototypeOf(fn)) : own;
}

/** Without regard to what it wraps or inherits. */
export function ownDescription(fn: Callable): Description {
  const declared = declarations.get(fn);
  if (declared) return (declared.description ??= declared.make());
  return descriptions.get(fn) ?? descriptions.set(fn, readDescription(fn)).get(fn)!;
}

/** For a function whose description doesn't come from its own text. */
export function declare(fn: Callable, make: () => Description): void {
  declarations.set(fn, { make });
}

/** Looked up at each call, since a class can be given another base. */
function withBaseParameters(own: Description, baseClass: unknown): Description {
  if (typeof baseClass !== 'function' || baseClass === Function.prototype) return own;
  const base = describe(baseClass as Callable);
  const last = inheritances.get(own);
  if (last?.base === base) return last.result;
  const { parameters, overloads, native, renamed } = base;
  const origin = base.origin === 'source' ? own.origin : 'runtime';
  const result: Description = {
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

function readDescription(fn: Callable): Description {
  const { location, target, boundArguments = [] } = knownFacts(fn);
  if (target) return lessBound(describe(target), boundArguments.length);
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
): Head & Pick<Description, 'overloads' | 'isClass' | 'inherits'> {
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

function lessBound(description: Description, count: number): Description {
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
  const { name, origin } = describe(fn);
  return origin === 'source' && !name.endsWith('<anonymous>') ? name : runningName(fn);
}
