import { BoundedCache } from '../shared/cache.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import { type Position, positionAt } from '../shared/position.js';
import { runtime } from '../shared/runtime.js';
import { fileState, pathOf } from '../source/files.js';
import type { Frame } from '../stack/frame.js';
import { type Argument, argumentsOf } from '../syntax/arguments.js';
import { type CallNode, invocationOf, nameOffset } from '../syntax/find-call.js';
import { enclosingFunction, enclosingName } from '../syntax/function-name.js';
import { labelOf } from '../syntax/label.js';
import { isCalledByName, nodeAt } from '../syntax/nodes.js';
import { hasSyntaxError, type Node } from '../syntax/parse.js';
import { apparentName } from '../syntax/static-value.js';
import { calleeIdentity, identityOf } from './callees.js';
import { isInlined, mayBeMerged } from './minifiers.js';
import { EDITED, type Origin, originOf } from './origin.js';
import { ownRole, type OwnRole } from './own-code.js';
import { confirmedBy, type ParsedLocation, parseOrigin } from './parsed-location.js';
import { callOfOrigin, refinePosition } from './refine.js';

export const UNKNOWN = '<unknown>';

/** All that is known of one frame's place. Plain data: it keeps no syntax tree alive. */
export interface Site extends Position {
  /** An absolute path where there is a file. Line and column are 0 where they are unknown. */
  readonly file: string;
  readonly function: string;
  readonly call: Call | Unknown;
  /** Set for a frame of this package. */
  readonly own?: OwnRole;
  /** Its code runs through a call, unlike that of a module, a field or an accessor. */
  readonly invoked?: boolean;
  /** A minifier moved the function into its caller, whose frame is therefore missing. */
  readonly inlined?: boolean;
  /** On Bun only; see callees.ts. */
  readonly identities?: Identities;
}

export interface Call {
  readonly callee: string;
  /** The name that the called function seems to have been given, through renamed imports too. */
  readonly target: string | undefined;
  readonly arguments: readonly Argument[];
}

interface Identities {
  readonly enclosing: string | undefined;
  readonly callee: string | undefined;
  readonly callbacks: readonly (string | undefined)[];
}

export const CACHED_SITES = 10_000;
const sites = new BoundedCache<string, Site>(CACHED_SITES);

export function unknownSite(reason: string): Site {
  return { file: UNKNOWN, line: 0, column: 0, function: UNKNOWN, call: { reason } };
}

const EVALUATED = unknownSite('it is code from eval or new Function, which has no file');

/** One answer for each place in each version of a script. */
export function siteOf(frame: Frame): Site {
  const { file, line, column, hash } = frame;
  if (file === undefined) return EVALUATED;
  // Without a hash, the state of the file is the only sign that a module may have been reloaded.
  const key = `${hash ?? fileState(pathOf(file) ?? file)?.version}:${line}:${column}:${file}`;
  return sites.get(key) ?? sites.set(key, readSite({ ...frame, file }));
}

function readSite(frame: Frame & { file: string }): Site {
  const origin = refinePosition(originOf(frame));
  const bare = { file: origin.file, ...origin.position, function: UNKNOWN };
  const own = ownRole(origin);
  if (own) return { ...bare, own, call: { reason: 'it was called by whereami-ts itself' } };
  const reading = parseOrigin(origin);
  if (isUnknown(reading)) return { ...bare, call: reading };
  const confirmed = confirmedBy(origin, reading);
  if (confirmed === 'nothing') return { ...bare, call: { reason: EDITED } };
  const site = describeSite(frame, origin, reading);
  return confirmed === 'all' ? site : { ...site, function: UNKNOWN };
}

function describeSite(frame: Frame, origin: Origin, reading: ParsedLocation): Site {
  const { source, tree, offset } = reading;
  const call = callOfOrigin(origin, reading);
  const node = call ?? nodeAt(tree, offset);
  const enclosing = enclosingFunction(node);
  const place = {
    file: origin.file,
    ...(call ? positionAt(source, nameOffset(call)) : origin.position),
    function: enclosingName(node),
    invoked: enclosing && isCalledByName(enclosing),
    inlined: enclosing && isInlined(frame, origin, reading, enclosing),
    identities: runtime === 'Bun' ? identitiesOf(reading, enclosing, call) : undefined,
  };
  if (!call) return { ...place, call: { reason: 'no call stands at this place in the source' } };
  if (mayBeMerged(origin, reading, call)) {
    const reason = 'a minifier may have merged this call with one in another branch';
    return { ...place, line: 0, column: 0, call: { reason } };
  }
  return { ...place, call: describeCall(call) };
}

export function describeCall(call: CallNode): Call | Unknown {
  if (hasSyntaxError(call)) return { reason: 'the call has syntax that the parser does not know' };
  const written = argumentsOf(call);
  if (!written) return { reason: 'the call does not show which values it passes' };
  const { callee } = invocationOf(call);
  return { callee: labelOf(callee), target: apparentName(callee), arguments: written };
}

function identitiesOf(
  { source }: ParsedLocation,
  enclosing: Node | undefined,
  call: CallNode | undefined,
): Identities {
  return {
    enclosing: enclosing && identityOf(source, enclosing),
    callee: call && calleeIdentity(source, invocationOf(call).callee),
    callbacks: call?.arguments?.map((argument) => calleeIdentity(source, argument)) ?? [],
  };
}
