// `--at`: sets a breakpoint in each script that holds a named line, as the script loads.
import { type ScriptSource, sourcesOfScript, textOfSource } from '../../callsite/script-sources.js';
import type { MappedScript, StepLocation } from '../../callsite/step-locations.js';
import { variableNamesAt } from '../../callsite/variables.js';
import { renderObservation } from '../../debug/render.js';
import { observationOf } from '../../debug/variables.js';
import { watchPlace } from '../../live/breakpoints.js';
import { readScript, type ScriptHeader } from '../../live/scripts.js';
import { nodePlatform } from '../../print/node.js';
import { displayPath } from '../../print/paths.js';
import { isUnknown, messageOf } from '../../shared/errors.js';
import { positionAt } from '../../shared/position.js';
import { pathOf } from '../../source/files.js';
import { enclosingName } from '../../syntax/function-name.js';
import { sourceOfTree } from '../../syntax/parse.js';
import { stepOffset } from '../../syntax/steps.js';
import { config, type LineTarget } from '../config.js';
import { counterOf, placedKey, refusalKey, targetKey } from '../keys.js';
import { guardedSettings } from '../secrets.js';
import type { Thread } from '../thread.js';
import { locationsOfLine } from './line.js';
import { namesFile, namesPackageOf } from './targets.js';

/** How often one `--at` prints, over all the command's processes. */
const MOST_HITS = 100;

interface WatchedLine {
  readonly thread: Thread;
  readonly target: LineTarget;
  /** Its place among the command's `--at` flags. */
  readonly index: number;
}

export function watchLines(thread: Thread): () => void {
  const lines = config.at.map((target, index) => ({ thread, target, index }));
  thread.onScript((script) => {
    for (const line of lines.filter((each) => mayHold(each, script))) watchIn(line, script);
  });
  return () => {};
}

/** Reading a script and its map is slow, so most are ruled out by their names. */
function mayHold({ thread, target }: WatchedLine, script: ScriptHeader): boolean {
  const kind = thread.kindOf(script);
  const file = pathOf(script.url) ?? script.url;
  if (kind === 'runtime') return false;
  return (
    namesFile(target, file) || (script.hasMap === true && (!kind || namesPackageOf(target, file)))
  );
}

function watchIn(line: WatchedLine, header: ScriptHeader): void {
  const { thread, target } = line;
  const script = readScript(thread.session, header);
  const named = sourcesOfScript(script).filter(({ file }) => namesFile(target, file));
  // A name that fits both a built file and its source means the source.
  const sources = named.some(({ steps }) => steps.length > 0)
    ? named.filter(({ steps }) => steps.length > 0)
    : named;
  const file = pathOf(script.url) ?? script.url;
  if (sources.length === 0 && !header.hasMap && namesFile(target, file) && claimFile(line, file)) {
    refuse(line, 'a loader rewrote the file and left no source map; turn on its inline maps');
  }
  for (const source of sources) {
    if (claimFile(line, source.file))
      watchSource(line, { id: header.scriptId, script, steps: source.steps }, source);
  }
}

/** The first file that fits a name keeps it, and a second one makes it ambiguous. */
function claimFile(line: WatchedLine, file: string): boolean {
  const { shared } = line.thread;
  shared.claim(targetKey(line.index), file);
  const first = shared.read(targetKey(line.index)) || file;
  // A bundler's map may give the same file without the project's folder.
  if (!first.endsWith(file) && !file.endsWith(first)) {
    const files = [first, file].map(displayPath).toSorted().join(' and ');
    refuse(line, `the name is ambiguous, since it fits ${files}; give more of the path`);
  }
  return !hasEnded(line);
}

function watchSource(line: WatchedLine, mapped: MappedScript, source: ScriptSource): void {
  const text = textOfSource(mapped.script, source);
  const locations = isUnknown(text)
    ? text
    : locationsOfLine(line.thread.session, mapped, text, line.target.line);
  if (isUnknown(locations)) return refuse(line, locations.reason);
  try {
    for (const location of locations) printAt(line, mapped, location, source.file);
  } catch (error) {
    refuse(line, messageOf(error).replace(/^The /, 'the '));
  }
}

function printAt(
  line: WatchedLine,
  mapped: MappedScript,
  location: StepLocation,
  file: string,
): void {
  const { shared } = line.thread;
  const { script, id, steps } = mapped;
  const variables = variableNamesAt({
    script,
    position: location,
    ignoresMap: steps.length === 0,
  }).filter(({ shadowed }) => !shadowed);
  const step = location.step!;
  const site = {
    file,
    ...positionAt(sourceOfTree(step), stepOffset(step)),
    function: enclosingName(step),
  };
  const remove = watchPlace(line.thread, id, location, {
    names: variables.flatMap(({ held }) => held?.value ?? []),
    onHit(values) {
      if (hasEnded(line)) return remove();
      if (shared.increment(counterOf(targetKey(line.index))) > MOST_HITS) {
        return refuse(line, `it has printed ${MOST_HITS} times, and prints no more`);
      }
      const read = variables.map((variable) => {
        const name = variable.held?.value;
        const isRead = name !== undefined && values.has(name);
        return { ...variable, held: isRead ? { value: values.get(name) } : undefined };
      });
      const settings = guardedSettings();
      const colorize = nodePlatform.colorsFor(settings);
      const context = { platform: nodePlatform, layout: settings.layout, colorize, objects: [] };
      nodePlatform.write(renderObservation(observationOf(site, read), settings, context), []);
    },
  });
  shared.claim(placedKey(line.index));
}

function hasEnded({ thread, index }: WatchedLine): boolean {
  return thread.shared.read(refusalKey(index)) !== undefined;
}

function refuse({ thread, target, index }: WatchedLine, reason: string): void {
  thread.shared.sayOnce(refusalKey(index), `--at ${target.text}: ${reason}`);
}
