// The two things that can be done with a stream of text: list its traces, or rewrite it.
import type { TextFrame } from '../stack/parse-frame.js';
import type { TextTrace } from './assembler.js';
import { type Block, bytesOf, spelledFor } from './input.js';
import type { Mapper } from './mapper.js';
import type { ResolvedFrame } from './render.js';
import type { Resolution } from './resolution.js';
import { findSpots, replaceSpots } from './rewrite.js';
import { LINE_BREAK, LONGEST_LINE, Scanner } from './scanner.js';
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
  blocks: AsyncIterable<Block>,
  mapper: Mapper,
  listeners: Listeners,
  isLive: boolean,
): AsyncGenerator<ResolvedTrace[]> {
  const found: TextTrace[] = [];
  const scanner = new Scanner((trace) => found.push(trace));
  const resolved = async (): Promise<ResolvedTrace[]> => {
    const traces = found.splice(0);
    await mapper.prepare(traces.flatMap(allFrames));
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

function scanBlock(scanner: Scanner, block: Block, { legacyDecoder, onLongLine }: Listeners): void {
  const lines = (block.encoding === 'latin1' ? legacyDecoder(bytesOf(block)) : block.text).split(
    LINE_BREAK,
  );
  if (lines.at(-1) === '') lines.pop();
  for (const line of lines) {
    if (line.length > LONGEST_LINE) onLongLine();
    else scanner.push(line);
  }
}

/** The same blocks, with `undefined` wherever the input has gone quiet. */
async function* withPauses(blocks: AsyncIterable<Block>): AsyncGenerator<Block | undefined> {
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
  blocks: AsyncIterable<Block>,
  mapper: Mapper,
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
    const spots = block.tooLong ? [] : findSpots(block.text);
    await mapper.prepare(spots.map(({ found }) => found.frame));
    const encode = (text: string): string => spelledFor(block, text);
    yield bytesOf({ ...block, text: replaceSpots(block.text, spots, originalOf, encode) });
  }
}

/** Equal for traces with the same frames in the source, whatever their messages and builds. */
export function crashKey({ frames, cause, errors = [] }: ResolvedTrace): string {
  // Node leaves out some of its own frames when it prints an error with a cause.
  const own = frames.filter(({ foreign }) => foreign !== 'runtime');
  const places = (own.length > 0 ? own : frames).map(({ original, generated }) => {
    const { file, line, column, function: name } = original ?? generated;
    return `${file ?? name}:${line}:${column}`;
  });
  return `${places.join('\n')}(${cause ? crashKey(cause) : ''})[${errors.map(crashKey)}]`;
}
