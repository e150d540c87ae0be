import { readBlocks } from '../dump/parse/encodings.js';
import {
  crashKey,
  type Listeners,
  listTraces,
  type ResolvedTrace,
  rewriteBlocks,
} from '../dump/list-traces.js';
import { FrameMapper } from '../dump/map/frame-mapper.js';
import { renderTrace } from '../dump/render/text.js';
import type { Resolution } from '../dump/map/resolution.js';
import { MAXIMUM_LINE_LENGTH } from '../dump/parse/scanner.js';
import { toPublicFrame } from '../dump/symbolicate.js';
import { mapFrames } from '../dump/trace.js';
import { ansiColor, wantsColor } from '../print/ansi.js';
import { noColor } from '../print/colorize.js';
import { jsonLine } from '../print/text.js';
import { messageOf, WhereamiError } from '../shared/errors.js';
import type { TextFrame } from '../stack/parse-frame.js';
import { type Flags, legacyDecoderFor } from './flags.js';
import { type Input, openInput } from './inputs.js';
import { writeMessage, writeNoteOnce, writeOutput, terminalWidth } from './terminal.js';

/** Reads each input in turn, and gives the exit status. */
export async function run(flags: Flags): Promise<number> {
  const mapper = new FrameMapper({ maps: flags.maps, root: flags.root, fetch: flags.fetch });
  const listeners: Listeners = {
    legacyDecoder: legacyDecoderFor(flags.encoding),
    onLongLine: () =>
      writeNoteOnce(
        `a line of more than ${MAXIMUM_LINE_LENGTH} characters was not searched for frames`,
      ),
  };
  const job = flags.rewrite ? rewriting(mapper, listeners) : listing(mapper, listeners, flags);
  let failed = false;
  for (const name of flags.inputs.length > 0 ? flags.inputs : ['-']) {
    try {
      await job.read(openInput(name));
    } catch (error) {
      if (error instanceof WhereamiError) throw error;
      writeMessage(
        `cannot read ${name}: ${messageOf(error)}. Give a whole log file, or a place such as app.js:1:34.`,
      );
      failed = true;
    }
  }
  const found = job.finish();
  if (!found && !failed) writeMessage('no stack trace was found in the input');
  return failed ? 2 : found ? 0 : 1;
}

interface Job {
  read(input: Input): Promise<void>;
  /** Whether any trace was found. */
  finish(): boolean;
}

function rewriting(mapper: FrameMapper, listeners: Listeners): Job {
  let found = false;
  const onFrame = (
    { file }: TextFrame,
    { original, reason, warning, external: foreign }: Resolution,
  ): void => {
    found = true;
    const trouble = warning ?? (original || foreign ? undefined : reason);
    if (trouble !== undefined) writeNoteOnce(`${file}: ${trouble}`);
  };
  return {
    async read({ bytes }) {
      for await (const data of rewriteBlocks(readBlocks(bytes), mapper, listeners, onFrame))
        writeOutput(data);
    },
    finish: () => found,
  };
}

function listing(mapper: FrameMapper, listeners: Listeners, flags: Flags): Job {
  const paint = wantsColor(1) ? ansiColor : noColor;
  const view = { context: flags.context, all: flags.all ?? false, width: terminalWidth(), paint };
  const groups = new Map<string, { trace: ResolvedTrace; count: number }>();
  let printed = 0;
  const show = (trace: ResolvedTrace, count?: number): void => {
    const gap = printed++ > 0 ? '\n' : '';
    if (!flags.json)
      return writeOutput(
        `${gap}${renderTrace(trace, view, count ? `${count}× ` : '').join('\n')}\n`,
      );
    writeOutput(
      `${jsonLine({ count, ...mapFrames(trace, (frame) => toPublicFrame(frame.generated, frame)) })}\n`,
    );
  };
  const tally = (trace: ResolvedTrace): void => {
    const key = crashKey(trace);
    (groups.get(key) ?? groups.set(key, { trace, count: 0 }).get(key)!).count++;
  };
  return {
    async read({ bytes, isLive }) {
      // A group is printed at the end, so a pause need not end a trace.
      for await (const traces of listTraces(
        readBlocks(bytes),
        mapper,
        listeners,
        isLive && !flags.group,
      )) {
        for (const trace of traces) (flags.group ? tally : show)(trace);
      }
    },
    finish() {
      for (const { trace, count } of [...groups.values()].sort(
        (left, right) => right.count - left.count,
      ))
        show(trace, count);
      return printed > 0;
    },
  };
}
