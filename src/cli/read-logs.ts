// Connects the flags, the inputs and the terminal to dump/.
import { createTraceLister } from '../dump/list-traces.js';
import { FrameMapper } from '../dump/map/frame-mapper.js';
import type { LogProcessor } from '../dump/processor.js';
import { createLogRewriter } from '../dump/rewrite-log.js';
import { ansiColor, wantsColor } from '../print/ansi.js';
import { noColor } from '../print/colorize.js';
import { messageOf, WhereamiError } from '../shared/errors.js';
import { type Flags, legacyDecoderFor } from './flags.js';
import { holdsMaps, openInput } from './inputs.js';
import { terminalWidth, writeMessage, writeNoteOnce, writeOutput } from './terminal.js';

/** Reads each input in turn, and returns the exit status. */
export async function readLogs(flags: Flags): Promise<number> {
  const maps = flags.inputs.filter(holdsMaps);
  const logs = flags.inputs.filter((name) => !maps.includes(name));
  if (maps.length > 0 && logs.length === 0) {
    throw new WhereamiError(
      'INVALID_OPTION',
      `${maps[0]} is a folder or a source map, and not a log`,
      `Name a log file too, or pipe one into whereami --maps ${maps[0]}`,
    );
  }
  for (const name of maps) writeMessage(`${name} is not a log, so it is taken as --maps ${name}`);
  const processor = processorFor({ ...flags, maps: [...(flags.maps ?? []), ...maps] });
  let hasFailed = false;
  for (const name of logs.length > 0 ? logs : ['-']) {
    try {
      await processor.read(openInput(name));
    } catch (error) {
      if (error instanceof WhereamiError) throw error;
      writeMessage(
        `cannot read ${name}: ${messageOf(error)}. Give a whole log file, or a place such as app.js:1:34.`,
      );
      hasFailed = true;
    }
  }
  const hasFoundTrace = processor.finish();
  if (hasFailed) return 2;
  if (hasFoundTrace) return 0;
  writeMessage('no stack trace was found in the input');
  return 1;
}

function processorFor(flags: Flags): LogProcessor {
  const mapper = new FrameMapper({ maps: flags.maps, root: flags.root, fetch: flags.fetch });
  // This comes before the choice of mode, so that an unknown encoding is an error in both.
  const decodeLegacy = legacyDecoderFor(flags.encoding);
  const output = { write: writeOutput, note: writeNoteOnce };
  if (flags.rewrite) return createLogRewriter(mapper, output);
  return createTraceLister(mapper, output, {
    context: flags.context,
    all: flags.all ?? false,
    json: flags.json ?? false,
    group: flags.group ?? false,
    width: terminalWidth(),
    paint: wantsColor(1) ? ansiColor : noColor,
    decodeLegacy,
  });
}
