// From bytes to text that can be turned back into the same bytes.
import { isAscii, isUtf8 } from 'node:buffer';
import { pipeline, Readable } from 'node:stream';
import { loadBuiltin } from '../../shared/load.js';
import { MAXIMUM_LINE_LENGTH } from './scanner.js';

/** Whole lines, or a part of one that is too long to read. */
export interface TextBlock {
  /** In `latin1`, each character stands for one byte of an encoding that is not known. */
  readonly encoding: 'ascii' | 'utf8' | 'latin1' | 'utf16le' | 'utf16be';
  readonly text: string;
  readonly tooLong?: boolean;
}

type ByteStream = AsyncIterable<Buffer>;

/** New text, as it must stand in a block's text to come out right. */
export function encodeForBlock({ encoding }: TextBlock, text: string): string {
  const fits =
    encoding === 'ascii'
      ? !/[^ -~]/.test(text)
      : encoding !== 'latin1' || !/[\u0100-\uffff]/.test(text);
  return fits ? text : Buffer.from(text).toString('latin1');
}

export function bytesOf({ encoding, text }: TextBlock): Buffer {
  return encoding === 'utf16be'
    ? Buffer.from(text, 'utf16le').swap16()
    : Buffer.from(text, encoding);
}

/** Undoes gzip, tells UTF-16 from the rest, and cuts at line ends. Memory stays within a line. */
export async function* readBlocks(input: ByteStream): AsyncGenerator<TextBlock> {
  let [head, chunks] = await peek(input);
  if (head[0] === 0x1f && head[1] === 0x8b) [head, chunks] = await peek(gunzip(chunks));
  const wide = detectUtf16(head);
  let pending: Buffer = Buffer.alloc(0);
  let isInLongLine = false;
  try {
    for await (const chunk of chunks) {
      pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
      const end = endOfLastLine(pending, wide);
      if (end === 0 && !isInLongLine && pending.length <= MAXIMUM_LINE_LENGTH * (wide ? 2 : 1))
        continue;
      const whole = end || pending.length - (wide ? pending.length % 2 : 0);
      const cut = end === 0 ? whole : isInLongLine ? endOfFirstLine(pending, wide) : 0;
      if (cut > 0) yield { ...decodeAs(pending.subarray(0, cut), wide ?? 'latin1'), tooLong: true };
      const lines = pending.subarray(cut, whole);
      pending = pending.subarray(whole);
      isInLongLine = end === 0;
      yield* decodeLines(lines, wide);
    }
  } finally {
    // Also after a failure, so that what did arrive of a damaged archive is not lost.
    const even = pending.length - (wide ? pending.length % 2 : 0);
    yield* decodeLines(pending.subarray(0, even), wide);
    if (even < pending.length) yield decodeAs(pending.subarray(even), 'latin1');
  }
}

async function peek(input: ByteStream): Promise<[Buffer, ByteStream]> {
  const iterator = input[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < 2) {
    const { done, value } = await iterator.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* all(): ByteStream {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, all()];
}

function gunzip(chunks: ByteStream): ByteStream {
  const { createGunzip } = loadBuiltin('node:zlib');
  // A failure reaches the reader of the last stream.
  return pipeline(Readable.from(chunks), createGunzip({ chunkSize: 256 * 1024 }), () => {});
}

type Utf16Encoding = 'utf16le' | 'utf16be' | undefined;

/** By its byte-order mark, or by the zero byte of each ASCII character. */
function detectUtf16(head: Buffer): Utf16Encoding {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf16be';
  const sample = head.subarray(0, 512);
  const [even, odd] = [0, 1].map(
    (parity) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length,
  );
  if (Math.abs(even! - odd!) <= sample.length / 4) return undefined;
  return odd! > even! ? 'utf16le' : 'utf16be';
}

function isLineBreakAt(bytes: Buffer, offset: number, wide: Utf16Encoding): boolean {
  const unit = !wide
    ? bytes[offset]
    : wide === 'utf16le'
      ? bytes.readUInt16LE(offset)
      : bytes.readUInt16BE(offset);
  return unit === 0x0a || unit === 0x0d;
}

function endOfLastLine(bytes: Buffer, wide: Utf16Encoding): number {
  const size = wide ? 2 : 1;
  let end = bytes.length - (bytes.length % size);
  // A carriage return at the very end may be half of a line break.
  if (bytes.subarray(end - size, end).includes(0x0d)) end -= size;
  while (end > 0 && !isLineBreakAt(bytes, end - size, wide)) end -= size;
  return Math.max(0, end);
}

function endOfFirstLine(bytes: Buffer, wide: Utf16Encoding): number {
  const size = wide ? 2 : 1;
  let end = size;
  while (!isLineBreakAt(bytes, end - size, wide)) end += size;
  return end;
}

/** A log may mix encodings, so each line is UTF-8 if it can be. */
function* decodeLines(bytes: Buffer, wide: Utf16Encoding): Generator<TextBlock> {
  if (bytes.length === 0) return;
  if (wide || isUtf8(bytes))
    return yield decodeAs(bytes, wide ?? (isAscii(bytes) ? 'ascii' : 'utf8'));
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    yield decodeAs(line, isUtf8(line) ? 'utf8' : 'latin1');
    start = end;
  }
}

function decodeAs(bytes: Buffer, encoding: TextBlock['encoding']): TextBlock {
  const text =
    encoding === 'utf16be'
      ? Buffer.from(bytes).swap16().toString('utf16le')
      : bytes.toString(encoding === 'ascii' ? 'latin1' : encoding);
  return { encoding, text };
}
