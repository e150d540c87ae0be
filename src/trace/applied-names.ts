// Reads a traced function's names at the place where `traced` was applied, as the plugin does. The
// other way starts from the function object, and needs the Debugger, which first announces every
// script of the program. Bun and Deno have no such way at all.
import { types } from 'node:util';
import { originOf } from '../callsite/origin.js';
import { parseOrigin } from '../callsite/parsed-location.js';
import { writtenCallOf } from '../callsite/site.js';
import { dataOf } from '../print/getters.js';
import { prototypeChainOf } from '../reflect/classes.js';
import { isDescribedOtherwise, runtimeName } from '../reflect/description.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown } from '../shared/errors.js';
import { isObject } from '../shared/properties.js';
import { runtime } from '../shared/runtime.js';
import { type Frame, frameOfSite } from '../stack/frame.js';
import { functionName } from '../syntax/function-name.js';
import type { FunctionNode } from '../syntax/nodes.js';
import { parametersOf } from '../syntax/parameters.js';
import { sourceOfTree } from '../syntax/parse.js';
import { functionPassedTo, tracedMembersOf } from '../syntax/traced-functions.js';
import type { TraceNames, TraceTarget } from './platform.js';

type FileFrame = Frame & { file: string };

/** `undefined` unless the source shows which function was traced. */
export function namesWhereApplied(target: TraceTarget, receiver: unknown): TraceNames | undefined {
  const { appliedAt, fn, key } = target;
  // A call site keeps its frame's function and `this` alive.
  delete target.appliedAt;
  if (!Array.isArray(appliedAt) || isDescribedOtherwise(fn)) return undefined;
  const frames = appliedAt.map(frameOfSite);
  const node =
    key === undefined ? passedFunction(frames[0]) : decoratedMember(frames, target, receiver);
  if (!node) return undefined;
  // A minifier that keeps the spacing can't be detected, so on Bun and Deno a script's short names are doubted.
  const mayBeMinified = runtime !== 'Node' && /\.[cm]?js$/.test(sourceOfTree(node).file);
  return { name: functionName(node), parameters: parametersOf(node), mayBeMinified };
}

function passedFunction(frame: Frame | undefined): FunctionNode | undefined {
  const call = frame && hasFile(frame) ? writtenCallOf(frame) : undefined;
  return call && functionPassedTo(call);
}

/**
 * A compiler's helper applies a decorator, so the stack shows only the file. The member is known if
 * it is the only traced one of its name there, or the only one whose class has the receiver's name.
 */
function decoratedMember(
  frames: readonly Frame[],
  { key, isSetter = false }: TraceTarget,
  receiver: unknown,
): FunctionNode | undefined {
  for (const frame of frames.filter(hasFile)) {
    if (/^node:|^ext:|^bun:|[\\/]node_modules[\\/]/.test(frame.file)) continue;
    const origin = originOf(frame);
    const location = parseOrigin(origin);
    if (isUnknown(location)) continue;
    const members = origin.newer ? [] : tracedMembersOf(location.tree, key!, isSetter);
    const own =
      members.length > 1
        ? members.filter(({ className }) => className === holderNameOf(receiver, key!))
        : members;
    return own.length === 1 ? own[0]!.fn : undefined;
  }
  return undefined;
}

/** The running name of the one class of the receiver that has the member, unless a minifier may have chosen it. */
function holderNameOf(receiver: unknown, key: PropertyKey): string | null {
  const chain = isObject(receiver) && !types.isProxy(receiver) ? prototypeChainOf(receiver) : [];
  const [holder, ...others] = chain.filter((link) => Object.hasOwn(link, key));
  const owner = holder && (typeof holder === 'function' ? holder : dataOf(holder, 'constructor'));
  const name =
    typeof owner === 'function' && others.length === 0 ? runtimeName(owner as Callable) : '';
  return name.length > 2 ? name : null;
}

function hasFile(frame: Frame): frame is FileFrame {
  return frame.file !== undefined;
}
