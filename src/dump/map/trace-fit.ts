// Weighs the frames of one trace together. A foreign frame now and then lands on a call by chance,
// but the other frames of its script don't.
import { ANOTHER_BUILD, type Resolution, type ResolvedFrame, withWarning } from './resolution.js';
import { isSameScript } from './script-names.js';

interface ScriptFrames {
  readonly name: string | null;
  readonly match: NonNullable<Resolution['match']>;
  readonly frames: ResolvedFrame[];
  /** The weights of the distinct frames that speak for the map and against it. */
  support: number;
  doubt: number;
}

/** How many frames at calls it takes to outweigh a caller that is at none. A getter's is at an access. */
const DOUBT = {
  unknown: 0,
  access: 0.4,
  named: 0.4,
  other: 1,
  misnamed: 2,
  misfit: 2,
  contradicted: 2,
};

const SHARED_MAP =
  'another script of this trace matches its source map at least as well; pass the map of each with --maps';

/**
 * Warns about all frames of a script if too few fit its map. Of two scripts that found one map, the
 * one with less evidence is refused, or gets a warning if its frames fit all the same.
 */
export function weighTogether(frames: ResolvedFrame[]): ResolvedFrame[] {
  const scripts = groupByScript(frames);
  const changed = new Map<ResolvedFrame, ResolvedFrame>();
  for (const script of scripts) {
    const rivals = scripts.filter((other) => areRivals(script, other));
    const winner = rivals.find((other) => compareEvidence(other, script) > 0);
    const isContested = rivals.some((other) => compareEvidence(other, script) >= 0);
    const isDoubted = script.doubt > 0 && script.doubt >= script.support;
    if (!isContested && !isDoubted) continue;
    // A function can be renamed at run time, so its name alone refuses nothing.
    const isRefused =
      winner && isDoubted && script.frames.some(({ match }) => match!.fit !== 'misnamed');
    for (const frame of script.frames) {
      const { generated, original, warning } = frame;
      if (isRefused) {
        const reason = `the source map that was found belongs to ${winner.name ?? 'another script'}; pass this script's own with --maps`;
        changed.set(frame, { generated, original: null, reason });
      } else if (original && !warning?.includes(ANOTHER_BUILD)) {
        const warned = withWarning(frame, isDoubted ? ANOTHER_BUILD : SHARED_MAP);
        changed.set(frame, { ...warned, generated });
      }
    }
  }
  return changed.size === 0 ? frames : frames.map((frame) => changed.get(frame) ?? frame);
}

function groupByScript(frames: readonly ResolvedFrame[]): ScriptFrames[] {
  const scripts = new Map<string | null, ScriptFrames>();
  const seen = new Set<Resolution['match']>();
  let innermost: ScriptFrames | undefined;
  for (const [index, frame] of frames.entries()) {
    const { match, generated } = frame;
    if (!match) continue;
    const name = generated.file;
    const script = scripts.get(name) ?? { name, match, frames: [], support: 0, doubt: 0 };
    scripts.set(name, script).get(name)!.frames.push(frame);
    // A recursion repeats one piece of evidence.
    if (seen.has(match)) continue;
    seen.add(match);
    const { fit } = match;
    // The innermost frame need not be at a call, since nearly any token can throw.
    if (index === 0 && fit === 'other') innermost = script;
    else if (fit === 'call' || (index === 0 && (fit === 'access' || fit === 'named')))
      script.support++;
    else script.doubt += DOUBT[fit];
  }
  if (innermost?.support === 0) innermost.doubt++;
  return [...scripts.values()];
}

function areRivals(one: ScriptFrames, other: ScriptFrames): boolean {
  return (
    one.match.map === other.match.map &&
    one.match.sharedParts !== undefined &&
    !isSameScript(one.name, other.name)
  );
}

/** A script's own link outweighs frames that fit, and those outweigh the likeness of the paths. */
function compareEvidence(one: ScriptFrames, other: ScriptFrames): number {
  const isLinked = ({ match }: ScriptFrames): number => Number(match.sharedParts === undefined);
  const fits = ({ support, doubt }: ScriptFrames): number => Number(support > doubt);
  return (
    isLinked(one) - isLinked(other) ||
    fits(one) - fits(other) ||
    one.match.sharedParts! - other.match.sharedParts!
  );
}
