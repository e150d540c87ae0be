// The names of a traced function and its parameters, read from its source.
import { types } from 'node:util';
import { UNKNOWN } from '../callsite/site.js';
import { classOf, prototypeChainOf } from '../reflect/classes.js';
import {
  describeFunction,
  type FunctionDescription,
  originalName,
} from '../reflect/description.js';
import type { Callable } from '../shared/callable.js';
import { unqualifiedName } from '../syntax/function-name.js';
import { namesWhereApplied } from './applied-names.js';
import type { TraceNames, TraceTarget } from './platform.js';

export function readNames(target: TraceTarget, receiver: unknown): TraceNames {
  const written = namesWhereApplied(target, receiver);
  if (written) return written;
  const description = describeFunction(target.fn);
  const isNamed = description.renamed !== true && !description.native;
  return {
    name: displayName(target, description, receiver),
    parameters: isNamed ? description.parameters : [],
    ...(description.origin !== 'source' && {
      mayBeMinified: true,
      isOutdated: () => describeFunction(target.fn) !== description,
    }),
  };
}

function displayName(
  { key }: TraceTarget,
  { name, origin, renamed }: FunctionDescription,
  receiver: unknown,
): string {
  if (key === undefined) return renamed === true ? UNKNOWN : name;
  const isMember = name.endsWith(']') || (typeof key === 'string' && unqualifiedName(name) === key);
  if (origin === 'source' && isMember) return name;
  // The source is unknown, or the function is another decorator's wrapper.
  const owner = renamed === true ? undefined : definingClassName(key, receiver);
  if (typeof key === 'symbol') return `${owner ?? ''}[${key.description}]`;
  return owner === undefined ? key : `${owner}.${key}`;
}

/** The class that defines a member, if only one does. */
function definingClassName(key: string | symbol, receiver: unknown): string | undefined {
  if (Object(receiver) !== receiver || types.isProxy(receiver)) return undefined;
  const [holder, ...others] = prototypeChainOf(receiver as object).filter((link) =>
    Object.hasOwn(link, key),
  );
  if (!holder || others.length > 0) return undefined;
  if (typeof holder === 'function') return originalName(holder as Callable);
  const owner = holder === receiver ? undefined : classOf(holder, []);
  return owner && originalName(owner);
}
