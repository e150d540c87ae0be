// Decodes a log's bytes into text without loss, so that `--rewrite` can write the same bytes back.
import { isAscii, isUtf8 } from 'node:buffer';
import { pipeline, Readable } from 'node:stream';
import { loadBuiltin } from '../../shared/load.js';
import { MAXIMUM_LINE_LENGTH } from './limits.js';

/** In `latin1`, each character stands for one byte of an encoding that is not known. */
export type Encoding = 'ascii' | 'utf8' | 'latin1' | 'utf16le' | 'utf16be';

/** Whole lines in one encoding, or, with `tooLong`, a part of a line that is too long to search. */
export interface TextBlock {
  readonly encoding: Encoding;
  readonly text: string;
  readonly tooLong?: boolean;
  /** The bytes that the text was read from, where they are still at hand. */
  readonly bytes?: Buffer;
}

/** V8 gives each string of twice this size memory pages of its own, which takes much longer. */
const BLOCK_BYTES = 64 * 1024;

type ByteStream = AsyncIterable<Buffer>;

/**
 * Prepares new text for insertion into a block. If the block's encoding can't hold the text, it goes
 * in as UTF-8 with one character for each byte: `é` in an ASCII block becomes `\xc3\xa9`.
 */
export function encoderFor(encoding: Encoding): (text: string) => string {
  return (text) => {
    // ASCII text is converted too. V8 may hold a name from a source in two bytes a character, and
    // one such string makes the whole block slow to join and to encode.
    const needsUtf8 =
      encoding === 'ascii' || (encoding === 'latin1' && /[\u0100-\uffff]/.test(text));
    return needsUtf8 ? Buffer.from(text).toString('latin1') : text;
  };
}

export function bytesOf({ encoding, text, bytes }: TextBlock): Buffer {
  if (bytes) return bytes;
  return encoding === 'utf16be'
    ? Buffer.from(text, 'utf16le').swap16()
    : Buffer.from(text, encoding);
}

/**
 * Unpacks gzip, detects UTF-16, and splits the input at line ends. It holds no more than one chunk
 * and one unfinished line in memory. Text that is not UTF-16 has one character for each byte, until
 * `decodeBytes` is called on it.
 */
export async function* readBlocks(input: ByteStream): AsyncGenerator<TextBlock> {
  let [head, chunks] = await peek(input);
  if (head[0] === 0x1f && head[1] === 0x8b) [head, chunks] = await peek(gunzip(chunks));
  const utf16 = detectUtf16(head);
  let pending: Buffer = Buffer.alloc(0);
  let isInLongLine = false;
  try {
    for await (const chunk of atFirstLineFeed(chunks)) {
      pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
      const end = endOfLastLine(pending, utf16);
      if (end === 0 && !isInLongLine && pending.length <= MAXIMUM_LINE_LENGTH * (utf16 ? 2 : 1))
        continue;
      const readyEnd = end || pending.length - (utf16 ? pending.length % 2 : 0);
      // The bytes up to `longLineEnd` belong to a line that is too long.
      let longLineEnd = 0;
      if (end === 0) longLineEnd = readyEnd;
      else if (isInLongLine || pending.length > MAXIMUM_LINE_LENGTH) {
        const first = endOfFirstLine(pending, utf16);
        if (isInLongLine || first > MAXIMUM_LINE_LENGTH * (utf16 ? 2 : 1)) longLineEnd = first;
      }
      if (longLineEnd > 0)
        yield { ...decodeAs(pending.subarray(0, longLineEnd), utf16 ?? 'latin1'), tooLong: true };
      const lines = pending.subarray(longLineEnd, readyEnd);
      pending = pending.subarray(readyEnd);
      isInLongLine = end === 0;
      yield* rawBlocks(lines, utf16);
    }
  } finally {
    // This runs after a failure too, so that the readable part of a damaged archive is not lost.
    const even = pending.length - (utf16 ? pending.length % 2 : 0);
    if (even > 0) yield { ...rawBlock(pending.subarray(0, even), utf16), tooLong: isInLongLine };
    if (even < pending.length) yield decodeAs(pending.subarray(even), 'latin1');
  }
}

/** Cuts each chunk after its first line feed, so that only that much is copied to finish a line. */
async function* atFirstLineFeed(chunks: ByteStream): ByteStream {
  // The first chunk stays whole, because an export is recognised by its first rows together.
  let isFirst = true;
  for await (const chunk of chunks) {
    const end = isFirst ? 0 : chunk.indexOf(0x0a) + 1;
    isFirst = false;
    if (end > 0 && end < chunk.length) yield chunk.subarray(0, end);
    yield end < chunk.length ? chunk.subarray(end) : chunk;
  }
}

/** Returns the first two bytes or more, and a stream that still starts with them. */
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
  // The callback can ignore errors, because reading the returned stream throws them.
  return pipeline(Readable.from(chunks), createGunzip({ chunkSize: 256 * 1024 }), () => {});
}

type Utf16Encoding = 'utf16le' | 'utf16be' | undefined;

/** Recognises UTF-16 by its byte-order mark, or by the zero byte in each ASCII character. */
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

function isLineBreakAt(bytes: Buffer, offset: number, utf16: Utf16Encoding): boolean {
  let unit = bytes[offset];
  if (utf16 === 'utf16le') unit = bytes.readUInt16LE(offset);
  if (utf16 === 'utf16be') unit = bytes.readUInt16BE(offset);
  return unit === 0x0a || unit === 0x0d;
}

/** The offset just after the last line break, or 0 if there is none. */
function endOfLastLine(bytes: Buffer, utf16: Utf16Encoding): number {
  const size = utf16 ? 2 : 1;
  let end = bytes.length - (bytes.length % size);
  // A carriage return at the very end may be half of a line break.
  if (bytes.subarray(end - size, end).includes(0x0d)) end -= size;
  while (end > 0 && !isLineBreakAt(bytes, end - size, utf16)) end -= size;
  return Math.max(0, end);
}

function endOfFirstLine(bytes: Buffer, utf16: Utf16Encoding): number {
  const size = utf16 ? 2 : 1;
  let end = size;
  while (!isLineBreakAt(bytes, end - size, utf16)) end += size;
  return end;
}

function* rawBlocks(lines: Buffer, utf16: Utf16Encoding): Generator<TextBlock> {
  for (let rest = lines; rest.length > 0;) {
    const fitting =
      rest.length > BLOCK_BYTES && endOfLastLine(rest.subarray(0, BLOCK_BYTES), utf16);
    const end = fitting || rest.length;
    yield rawBlock(rest.subarray(0, end), utf16);
    rest = rest.subarray(end);
  }
}

function rawBlock(bytes: Buffer, utf16: Utf16Encoding): TextBlock {
  return decodeAs(bytes, utf16 ?? (isAscii(bytes) ? 'ascii' : 'latin1'));
}

/**
 * Decodes text that has one character for each byte. A log may mix encodings, so with `byLine` each
 * line that is valid UTF-8 is read as UTF-8.
 */
export function decodeBytes(text: string, byLine: boolean): TextBlock[] {
  const bytes = Buffer.from(text, 'latin1');
  if (isAscii(bytes)) return [{ encoding: 'ascii', text }];
  if (isUtf8(bytes)) return [decodeAs(bytes, 'utf8')];
  if (!byLine) return [{ encoding: 'latin1', text }];
  return text.split(/(?<=\n)/).flatMap((line) => decodeBytes(line, false));
}

/** Whether bytes are UTF-8 with a stray byte or a cut character: most of what is not ASCII is valid. */
export function isDamagedUtf8(bytes: Buffer): boolean {
  const others = bytes.toString().replace(/[^\u0080-\uffff]+/g, '');
  return others.replaceAll('\ufffd', '').length > (others.length * 2) / 3;
}

function decodeAs(bytes: Buffer, encoding: Encoding): TextBlock {
  const text =
    encoding === 'utf16be'
      ? Buffer.from(bytes).swap16().toString('utf16le')
      : bytes.toString(encoding === 'ascii' ? 'latin1' : encoding);
  return { encoding, text, bytes };
}
