// The syntax at a position in a loaded script: in the running text, and in the original source.
import type { RunningScript } from '../live/scripts.js';
import { isUnknown, type Unknown, WhereamiError } from '../shared/errors.js';
import type { Position } from '../shared/position.js';
import { callAt } from '../syntax/find-call.js';
import { nodeAt } from '../syntax/nodes.js';
import { type Node, parse } from '../syntax/parse.js';
import { EDITED, type Origin } from './compiled.js';
import { originInScript, textOfScript } from './origin.js';
import { confirmedBy, type ParsedLocation, parseOrigin } from './parsed-location.js';
import { proveOrigin } from './proof.js';
import { refinePosition } from './refine.js';
import { offsetInScript } from './running.js';

export interface RunningPlace {
  readonly script: RunningScript;
  readonly position: Position;
  /** As in `originInScript`. */
  readonly ignoresMap?: boolean;
}

export function runningNodeAt({ script, position }: RunningPlace): Node {
  return nodeAt(parse(textOfScript(script)), offsetInScript(script, position) ?? 0);
}

/** Where a place was written, and its location in the parsed source if that can be trusted. */
export function writtenPlace(place: RunningPlace): {
  origin: Origin;
  location: ParsedLocation | Unknown;
} {
  const { script, position, ignoresMap } = place;
  const mapped = originInScript(script, position, script.url, ignoresMap);
  const origin = mapped.compiled && isAtCall(place) ? provenIfPossible(mapped) : mapped;
  const location = parseOrigin(origin);
  const isEdited = !isUnknown(location) && confirmedBy(origin, location) !== 'all';
  return { origin, location: isEdited ? { reason: EDITED } : location };
}

/**
 * The node of the original source at a place. Returns `undefined` for code without a file, such as
 * that of `eval`, whose running text is its only source.
 *
 * @throws `SOURCE_UNKNOWN` if the original source is missing or has been edited.
 */
export function originalNodeOf(place: RunningPlace): Node | undefined {
  if (!/[\\/:]/.test(place.script.url)) return undefined;
  const { location } = writtenPlace(place);
  if (!isUnknown(location)) return nodeAt(location.tree, location.offset);
  const cause = `The variables' names are unknown, because ${location.reason}`;
  throw new WhereamiError('SOURCE_UNKNOWN', cause, 'Run code that has its source or a source map');
}

function isAtCall({ script, position }: RunningPlace): boolean {
  return callAt(parse(textOfScript(script)), offsetInScript(script, position) ?? 0) !== undefined;
}

/** A coarse map may lead into another scope, so the call that is running says where the frame is. */
function provenIfPossible(origin: Origin): Origin {
  const proven = proveOrigin(refinePosition(origin));
  return isUnknown(proven.source) ? origin : proven;
}
