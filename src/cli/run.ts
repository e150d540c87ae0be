import { readBlocks } from '../dump/input.js';
import {
  crashKey,
  type Listeners,
  listTraces,
  type ResolvedTrace,
  rewriteBlocks,
} from '../dump/jobs.js';
import { Mapper } from '../dump/mapper.js';
import { renderTrace } from '../dump/render.js';
import type { Resolution } from '../dump/resolution.js';
import { LONGEST_LINE } from '../dump/scanner.js';
import { publicFrame } from '../dump/symbolicate.js';
import { mapFrames } from '../dump/trace.js';
import { ansiColor, wantsColor } from '../print/ansi.js';
import { noColor } from '../print/colorize.js';
import { jsonLine } from '../print/text.js';
import { messageOf, WhereamiError } from '../shared/errors.js';
import type { TextFrame } from '../stack/parse-frame.js';
import { type Flags, legacyDecoderFor } from './flags.js';
import { type Input, openInput } from './inputs.js';
import { complain, note, print, terminalWidth } from './terminal.js';

/** Reads each input in turn, and gives the exit status. */
export async function run(flags: Flags): Promise<number> {
  const mapper = new Mapper({ maps: flags.maps, root: flags.root, fetch: flags.fetch });
  const listeners: Listeners = {
    legacyDecoder: legacyDecoderFor(flags.encoding),
    onLongLine: () =>
      note(`a line of more than ${LONGEST_LINE} characters was not searched for frames`),
  };
  const job = flags.rewrite ? rewriting(mapper, listeners) : listing(mapper, listeners, flags);
  let failed = false;
  for (const name of flags.inputs.length > 0 ? flags.inputs : ['-']) {
    try {
      await job.read(openInput(name));
    } catch (error) {
      if (error instanceof WhereamiError) throw error;
      complain(
        `cannot read ${name}: ${messageOf(error)}. Give a whole log file, or a place such as app.js:1:34.`,
      );
      failed = true;
    }
  }
  const found = job.finish();
  if (!found && !failed) complain('no stack trace was found in the input');
  return failed ? 2 : found ? 0 : 1;
}

interface Job {
  read(input: Input): Promise<void>;
  /** Whether any trace was found. */
  finish(): boolean;
}

function rewriting(mapper: Mapper, listeners: Listeners): Job {
  let found = false;
  const onFrame = (
    { file }: TextFrame,
    { original, reason, warning, foreign }: Resolution,
  ): void => {
    found = true;
    const trouble = warning ?? (original || foreign ? undefined : reason);
    if (trouble !== undefined) note(`${file}: ${trouble}`);
  };
  return {
    async read({ bytes }) {
      for await (const data of rewriteBlocks(readBlocks(bytes), mapper, listeners, onFrame))
        print(data);
    },
    finish: () => found,
  };
}

function listing(mapper: Mapper, listeners: Listeners, flags: Flags): Job {
  const paint = wantsColor(1) ? ansiColor : noColor;
  const view = { context: flags.context, all: flags.all ?? false, width: terminalWidth(), paint };
  const groups = new Map<string, { trace: ResolvedTrace; count: number }>();
  let printed = 0;
  const show = (trace: ResolvedTrace, count?: number): void => {
    const gap = printed++ > 0 ? '\n' : '';
    if (!flags.json)
      return print(`${gap}${renderTrace(trace, view, count ? `${count}× ` : '').join('\n')}\n`);
    print(
      `${jsonLine({ count, ...mapFrames(trace, (frame) => publicFrame(frame.generated, frame)) })}\n`,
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
