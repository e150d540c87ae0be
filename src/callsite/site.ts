// Combines a frame, its source and its syntax into one cached description of the call site.
import { attempt, type Attempt, isCurrent } from '../shared/attempt.js';
import { BoundedCache } from '../shared/cache.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import { type Position, positionAt } from '../shared/position.js';
import { runtime } from '../shared/runtime.js';
import { fileState, pathOf } from '../source/files.js';
import type { Frame } from '../stack/frame.js';
import { type Argument, argumentsOf } from '../syntax/arguments.js';
import { enclosingFunction } from '../syntax/enclosing.js';
import {
  type CallNode,
  invocationOf,
  isBuiltInInvocation,
  nameOffset,
} from '../syntax/find-call.js';
import { enclosingName, targetName } from '../syntax/function-name.js';
import { labelOf } from '../syntax/label.js';
import { isCalledByName, nodeAt } from '../syntax/nodes.js';
import { hasSyntaxError, type Node } from '../syntax/parse.js';
import { calleeIdentity, identityOf } from './callees.js';
import { EDITED, type Origin } from './compiled.js';
import { isInlined, mayBeMerged } from './minifiers.js';
import { originOf } from './origin.js';
import { ownRole, type OwnRole } from './own-code.js';
import { confirmedBy, parseCallAt, type ParsedLocation, parseOrigin } from './parsed-location.js';
import { proveOrigin } from './proof.js';
import { callOfOrigin, refinePosition } from './refine.js';

/** Shown in place of a file or function name that can't be determined. */
export const UNKNOWN = '<unknown>';

/**
 * Everything known about where a frame is. It is plain data, so caching it keeps no syntax tree
 * alive.
 */
export interface Site extends Position {
  /** An absolute path where there is a file. Line and column are 0 where they are unknown. */
  readonly file: string;
  readonly function: string;
  readonly call: Call | Unknown;
  /** The number of arguments that the call is written with. */
  readonly argumentCount?: number;
  /** The two meanings of `x.call(…)` or `x.apply(…)`, where the source doesn't show what `x` is. */
  readonly ambiguous?: { readonly builtIn: Call | Unknown; readonly method: Call | Unknown };
  /** Set for a frame of this package. */
  readonly own?: OwnRole;
  /**
   * The enclosing code is run by a call expression. That is not so for a module's top level, a
   * field initialiser, an accessor or a generator.
   */
  readonly invoked?: boolean;
  /** A minifier moved the function into its caller, whose frame is therefore missing. */
  readonly inlined?: boolean;
  /** Set only on Bun, to detect dropped frames; see callees.ts. */
  readonly identities?: FunctionIdentities;
}

/** A call expression as it was written. */
export interface Call {
  /** The callee's source text, such as `cart.add`. */
  readonly callee: string;
  /** The name of the called function, if the source shows which function that is. */
  readonly target: string | undefined;
  readonly arguments: readonly Argument[];
}

/** The identities of the function around a call, of its callee, and of each of its arguments. */
interface FunctionIdentities {
  readonly enclosing: string | undefined;
  readonly callee: string | undefined;
  readonly callbacks: readonly (string | undefined)[];
}

/** The most entries that any cache of call sites keeps. */
export const CACHED_SITES = 10_000;
const sites = new BoundedCache<string, Attempt<Site>>(CACHED_SITES);
const failedAttempts = new WeakMap<Site, Attempt<Site>>();

const MAX_LOADED_CHARACTERS = 4 * 1024 * 1024;
/** For each script that was loaded from a pickle, by its hash: the sites that came with it. */
export const siteReaders = new BoundedCache<string, (at: Position) => Site | undefined>(
  MAX_LOADED_CHARACTERS,
);

export function unknownSite(reason: string): Site {
  return { file: UNKNOWN, line: 0, column: 0, function: UNKNOWN, call: { reason } };
}

const EVAL_SITE = unknownSite(
  'it is code from eval or new Function, which has no file; give it an inline source map',
);

/** Describes a frame. The result is cached for each position in each version of a script. */
export function siteOf(frame: Frame): Site {
  const { file, line, column, hash } = frame;
  if (file === undefined) return EVAL_SITE;
  // Without a hash, the state of the file is the only sign that a module may have been reloaded.
  const key = `${hash ?? fileState(pathOf(file) ?? file)?.version}:${line}:${column}:${file}`;
  const cached = sites.get(key);
  if (isCurrent(cached)) return cached.value;
  const latest = attempt(() => readSite({ ...frame, file }), isUnlabelled);
  if (latest.retry) failedAttempts.set(latest.value, latest);
  return sites.set(key, latest).value;
}

/** Whether `siteOf` would still give this site. One without labels holds only while its cause does. */
export function isSiteCurrent(site: Site): boolean {
  const failed = isUnlabelled(site) && failedAttempts.get(site);
  return !failed || isCurrent(failed);
}

function isUnlabelled({ call, own }: Site): boolean {
  return !own && isUnknown(call);
}

function readSite(frame: Frame & { file: string }): Site {
  const loaded = frame.hash && siteReaders.get(frame.hash)?.(frame);
  if (loaded) return loaded;
  const mapped = originOf(frame);
  const own = ownRole(mapped);
  const origin = own || !mapped.compiled ? mapped : proveOrigin(refinePosition(mapped));
  const positionOnly = { file: origin.file, ...origin.position, function: UNKNOWN };
  if (own) return { ...positionOnly, own, call: { reason: 'it was called by whereami-ts itself' } };
  const location = parseOrigin(origin, parseCallAt);
  if (isUnknown(location)) return { ...positionOnly, call: location };
  const confirmed = confirmedBy(origin, location);
  if (confirmed === 'nothing') return { ...positionOnly, call: { reason: EDITED } };
  const site = describeSite(frame, origin, location);
  return confirmed === 'all' ? site : { ...site, function: UNKNOWN };
}

/** The call of the source that a frame is making, if that is certain and the source is unedited. */
export function writtenCallOf(frame: Frame & { file: string }): CallNode | undefined {
  const origin = proveOrigin(refinePosition(originOf(frame)));
  const location = origin.newer ? undefined : parseOrigin(origin, parseCallAt);
  if (!location || isUnknown(location)) return undefined;
  const call = callOfOrigin(origin, location);
  return call && !mayBeMerged(origin, location, call) ? call : undefined;
}

function describeSite(frame: Frame, origin: Origin, location: ParsedLocation): Site {
  const { source, tree, offset } = location;
  const call = callOfOrigin(origin, location);
  const node = call ?? nodeAt(tree, offset);
  const enclosing = enclosingFunction(node);
  const place = {
    file: origin.file,
    ...(call ? positionAt(source, nameOffset(call)) : origin.position),
    function: enclosingName(node),
    invoked: enclosing && isCalledByName(enclosing),
    inlined: enclosing && isInlined(frame, origin, location, enclosing),
    identities: runtime === 'Bun' ? identitiesOf(enclosing, call) : undefined,
  };
  if (!call) return { ...place, call: { reason: 'no call stands at this place in the source' } };
  if (mayBeMerged(origin, location, call)) {
    const reason =
      'a minifier may have merged this call with one in another branch; build with whereami-ts/plugin';
    return { ...place, line: 0, column: 0, call: { reason } };
  }
  const described = {
    ...place,
    call: describeCall(call),
    argumentCount: call.arguments?.length ?? 0,
  };
  if (isBuiltInInvocation(call) !== undefined) return described;
  return {
    ...described,
    ambiguous: { builtIn: describeCall(call, true), method: describeCall(call, false) },
  };
}

/** `isBuiltIn` is as in `invocationOf`. */
export function describeCall(call: CallNode, isBuiltIn?: boolean): Call | Unknown {
  if (hasSyntaxError(call)) return { reason: 'the call has syntax that the parser does not know' };
  const invocation = invocationOf(call, isBuiltIn);
  const args = argumentsOf(invocation);
  if (!args) return { reason: 'the call does not show which values it passes' };
  const { callee } = invocation;
  return { callee: labelOf(callee), target: targetName(callee), arguments: args };
}

function identitiesOf(enclosing: Node | undefined, call: CallNode | undefined): FunctionIdentities {
  return {
    enclosing: enclosing && identityOf(enclosing),
    callee: call && calleeIdentity(invocationOf(call).callee),
    callbacks: call?.arguments?.map((argument) => calleeIdentity(argument)) ?? [],
  };
}
