// Turns the frames of a throw into those that the command's renderer shows.
import { type RunningPlace, writtenPlace } from '../../callsite/running-place.js';
import type { ResolvedFrame } from '../../dump/map/resolution.js';
import { readScript } from '../../live/scripts.js';
import { isUnknown } from '../../shared/errors.js';
import { pathOf } from '../../source/files.js';
import { NOT_COVERED } from '../../source/originals.js';
import { functionNameAt, functionNameOnLine } from '../../syntax/function-name.js';
import { type External, isLibraryFile } from '../files.js';
import type { Thread } from '../thread.js';
import { MOST_FRAMES, type ThrowFrame } from './capture.js';
import type { VariablePrinter } from './variables.js';

const AWAITING = 'no variables: it awaits the call above, and so is not on the stack';
const UNREACHED = 'no variables: it runs in a realm that whereami has not reached';

/** Frames of the program's own past the first `MOST_FRAMES` are left out, and counted in a note. */
export function resolveFrames(
  thread: Thread,
  frames: readonly ThrowFrame[],
  printer: VariablePrinter,
): ResolvedFrame[] {
  const own = frames.filter(({ script }) => !thread.kindOf(script));
  const last = own.length > MOST_FRAMES ? frames.indexOf(own[MOST_FRAMES - 1]!) : frames.length;
  return frames.slice(0, last + 1).map((frame, index) => {
    const resolved = resolveFrame(thread, frame, (place) => {
      if (frame.values) return printer.linesOf(place, frame.values);
      return [printer.note(frame.isAwaiting ? AWAITING : UNREACHED)];
    });
    if (index < last) return resolved;
    const note = printer.note(`… ${frames.length - last - 1} more frames`);
    return { ...resolved, details: [...(resolved.details ?? []), note] };
  });
}

export function resolveFrame(
  thread: Thread,
  { script, position }: Pick<ThrowFrame, 'script' | 'position'>,
  detailsOf: (place: RunningPlace) => string[] = () => [],
): ResolvedFrame {
  const file = script ? (pathOf(script.url) ?? script.url) : null;
  const generated = { function: null, file, ...position };
  const kind = thread.kindOf(script);
  if (kind) return { generated, original: null, external: kind };
  const place = { script: readScript(thread.session, script!), position };
  const { origin, location } = writtenPlace(place);
  // A compiler's own code, such as its wrapper of a module, has no mapping.
  if (isUnknown(location) && location.reason === NOT_COVERED)
    return { generated, original: null, external: 'runtime' };
  // A bundle holds libraries too.
  const external: External | undefined = isLibraryFile(origin.file) ? 'library' : undefined;
  const { line, column } = origin.position;
  const original = {
    function: null,
    file: origin.file,
    line: line || null,
    column: (!origin.isLineOnly && column) || null,
  };
  if (external) return { generated, original, external };
  if (isUnknown(location)) {
    return { generated, original, reason: `no source or variables, because ${location.reason}` };
  }
  const nameAt = origin.isLineOnly ? functionNameOnLine : functionNameAt;
  return {
    generated,
    original: { ...original, function: nameAt(location.tree, location.offset) ?? null },
    source: location.source,
    details: detailsOf(place),
  };
}
