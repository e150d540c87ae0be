// The two things that can be done with a stream of text: list its traces, or rewrite it.
import type { TextFrame } from '../stack/parse-frame.js';
import type { TextTrace } from './parse/trace-builder.js';
import { type TextBlock, bytesOf, encodeForBlock } from './parse/encodings.js';
import type { FrameMapper } from './map/frame-mapper.js';
import type { ResolvedFrame } from './render/text.js';
import type { Resolution } from './map/resolution.js';
import { locateFrames, replaceFrames } from './render/rewrite.js';
import { LOG_LINE_BREAK, MAXIMUM_LINE_LENGTH, LogScanner } from './parse/scanner.js';
import { allFrames, mapFrames, type Trace } from './trace.js';

export type ResolvedTrace = Trace<ResolvedFrame>;

export interface Listeners {
  /** For lines that are not UTF-8. */
  readonly legacyDecoder: (bytes: Buffer) => string;
  readonly onLongLine: () => void;
}

/** A trace's end shows only in the next line, so after this long without one it counts as ended. */
const QUIET_MILLISECONDS = 300;

export async function* listTraces(
  blocks: AsyncIterable<TextBlock>,
  mapper: FrameMapper,
  listeners: Listeners,
  isLive: boolean,
): AsyncGenerator<ResolvedTrace[]> {
  const found: TextTrace[] = [];
  const scanner = new LogScanner((trace) => found.push(trace));
  const resolved = async (): Promise<ResolvedTrace[]> => {
    const traces = found.splice(0);
    await mapper.prefetch(traces.flatMap(allFrames));
    return traces.map((trace) =>
      mapFrames(trace, (generated) => ({ ...mapper.resolve(generated), generated })),
    );
  };
  try {
    for await (const block of isLive ? withPauses(blocks) : blocks) {
      if (!block) scanner.flush();
      else if (block.tooLong) listeners.onLongLine();
      else scanBlock(scanner, block, listeners);
      if (found.length > 0) yield await resolved();
    }
  } finally {
    scanner.end();
    yield await resolved();
  }
}

function scanBlock(
  scanner: LogScanner,
  block: TextBlock,
  { legacyDecoder, onLongLine }: Listeners,
): void {
  const lines = (block.encoding === 'latin1' ? legacyDecoder(bytesOf(block)) : block.text).split(
    LOG_LINE_BREAK,
  );
  if (lines.at(-1) === '') lines.pop();
  for (const line of lines) {
    if (line.length > MAXIMUM_LINE_LENGTH) onLongLine();
    else scanner.push(line);
  }
}

/** The same blocks, with `undefined` wherever the input has gone quiet. */
async function* withPauses(
  blocks: AsyncIterable<TextBlock>,
): AsyncGenerator<TextBlock | undefined> {
  const iterator = blocks[Symbol.asyncIterator]();
  for (;;) {
    const next = iterator.next();
    let timer: NodeJS.Timeout | undefined;
    const quiet = new Promise<undefined>(
      (resolve) => (timer = setTimeout(() => resolve(undefined), QUIET_MILLISECONDS)),
    );
    if (!(await Promise.race([next, quiet]).finally(() => clearTimeout(timer)))) yield undefined;
    const { done, value } = await next;
    if (done) return;
    yield value;
  }
}

export async function* rewriteBlocks(
  blocks: AsyncIterable<TextBlock>,
  mapper: FrameMapper,
  { onLongLine }: Listeners,
  onFrame: (frame: TextFrame, resolution: Resolution) => void,
): AsyncGenerator<Buffer> {
  const originalOf = (frame: TextFrame): Resolution['original'] => {
    const resolution = mapper.resolve(frame);
    onFrame(frame, resolution);
    return resolution.original;
  };
  for await (const block of blocks) {
    if (block.tooLong) onLongLine();
    const spots = block.tooLong ? [] : locateFrames(block.text);
    await mapper.prefetch(spots.map(({ found }) => found.frame));
    const encode = (text: string): string => encodeForBlock(block, text);
    yield bytesOf({ ...block, text: replaceFrames(block.text, spots, originalOf, encode) });
  }
}

/** Equal for traces with the same frames in the source, whatever their messages and builds. */
export function crashKey({ frames, cause, errors = [] }: ResolvedTrace): string {
  // Node leaves out some of its own frames when it prints an error with a cause.
  const own = frames.filter(({ external: foreign }) => foreign !== 'runtime');
  const places = (own.length > 0 ? own : frames).map(({ original, generated }) => {
    const { file, line, column, function: name } = original ?? generated;
    return `${file ?? name}:${line}:${column}`;
  });
  return `${places.join('\n')}(${cause ? crashKey(cause) : ''})[${errors.map(crashKey)}]`;
}
