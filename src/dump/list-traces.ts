// The command's default mode: finds the traces in a log, maps their frames, and prints each trace.
import { CrashCounter } from './group.js';
import type { FrameMapper } from './map/frame-mapper.js';
import type { ResolvedTrace } from './map/resolution.js';
import { bytesOf, isDamagedUtf8 } from './parse/encodings.js';
import { type DecodedPart, readParts } from './parse/log-parts.js';
import { QuietLineFilter } from './parse/quiet-lines.js';
import { REVERSED_ROWS_NOTE, reversedRowDetector } from './parse/row-order.js';
import { LogScanner } from './parse/scanner.js';
import type { TextTrace } from './parse/trace-builder.js';
import { type LogInput, type LogOutput, type LogProcessor, LONG_LINE_NOTE } from './processor.js';
import { renderTraceAsJson } from './render/json.js';
import { type RenderOptions, renderTrace } from './render/text.js';
import { allFrames } from './trace.js';

export interface ListOptions extends RenderOptions {
  readonly json: boolean;
  /** Print each distinct crash once, at the end. */
  readonly group: boolean;
  /** Decodes the lines that are not UTF-8. */
  readonly decodeLegacy: (bytes: Buffer) => string;
}

/** Only the next line shows that a trace has ended, so after this long without one it is printed. */
const QUIET_MILLISECONDS = 300;

const LEGACY_NOTE =
  'text that is not UTF-8 was read as windows-1252; if it looks wrong, name its encoding with --encoding';

export function createTraceLister(
  mapper: FrameMapper,
  output: LogOutput,
  options: ListOptions,
): LogProcessor {
  const crashes = new CrashCounter();
  const isReversedRow = reversedRowDetector();
  let hasWritten = false;

  function writeTrace(trace: ResolvedTrace, count?: number): void {
    if (options.json) output.write(`${renderTraceAsJson(trace, count)}\n`);
    else {
      const lines = renderTrace(trace, options, count ? `${count}× ` : '');
      output.write(`${hasWritten ? '\n' : ''}${lines.join('\n')}\n`);
    }
    hasWritten = true;
  }

  async function mapAndReport(traces: readonly TextTrace[]): Promise<void> {
    await mapper.prefetch(traces.flatMap(allFrames));
    for (const trace of traces) {
      const resolved = mapper.resolveTrace(trace);
      if (options.group) crashes.add(resolved);
      else writeTrace(resolved);
    }
  }

  /** Windows-1252 is only the default, so text that reads as it does there comes with a note. */
  function decodeForDisplay(bytes: Buffer): string {
    const text = options.decodeLegacy(bytes);
    if (text !== new TextDecoder('windows-1252').decode(bytes, { stream: true })) return text;
    if (isDamagedUtf8(bytes)) return bytes.toString();
    output.note(LEGACY_NOTE);
    return text;
  }

  function checkRowOrder(values: readonly string[]): void {
    if (isReversedRow(values)) output.note(REVERSED_ROWS_NOTE);
  }

  function scanPart(scanner: LogScanner, quietLines: QuietLineFilter, part: DecodedPart): void {
    if (part.kind === 'skipped') return output.note(LONG_LINE_NOTE);
    const text = part.encoding === 'latin1' ? decodeForDisplay(bytesOf(part)) : part.text;
    const lines = part.kind === 'lines' ? quietLines.filter(text) : quietLines.release();
    if (lines !== '') scanner.push({ kind: 'lines', text: lines });
    if (part.kind !== 'lines') scanner.push({ ...part, text });
  }

  async function read({ bytes, isLive }: LogInput): Promise<void> {
    const found: TextTrace[] = [];
    const scanner = new LogScanner((trace) => found.push(trace), checkRowOrder);
    const quietLines = new QuietLineFilter();
    const blocks = readParts(bytes);
    try {
      // Groups are printed at the end, so with them a pause need not end a trace.
      for await (const block of isLive && !options.group ? withPauses(blocks) : blocks) {
        if (block) for (const part of block) scanPart(scanner, quietLines, part);
        else scanner.flush();
        if (found.length > 0) await mapAndReport(found.splice(0));
      }
    } finally {
      // The traces before a read error are still reported.
      scanner.end();
      await mapAndReport(found);
    }
  }

  function finish(): boolean {
    for (const { trace, count } of crashes.mostFrequentFirst()) writeTrace(trace, count);
    return hasWritten;
  }

  return { read, finish };
}

/** Yields the same blocks, with `undefined` wherever the input has gone quiet. */
async function* withPauses<Block>(blocks: AsyncIterable<Block>): AsyncGenerator<Block | undefined> {
  const iterator = blocks[Symbol.asyncIterator]();
  for (;;) {
    const next = iterator.next();
    let timer: NodeJS.Timeout | undefined;
    const quiet = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), QUIET_MILLISECONDS);
    });
    const arrived = await Promise.race([next, quiet]).finally(() => clearTimeout(timer));
    if (!arrived) yield undefined;
    const { done, value } = await next;
    if (done) return;
    yield value;
  }
}
