// Turns a stream of bytes into the parts of a log, each decoded so that it can be encoded again.
import { ContainerSplitter, type LogPart } from './containers.js';
import { decodeBytes, readBlocks, type TextBlock } from './encodings.js';

export type DecodedPart = LogPart & TextBlock;

/** Yields the parts that each chunk of the input completes. */
export async function* readParts(bytes: AsyncIterable<Buffer>): AsyncGenerator<DecodedPart[]> {
  const splitter = new ContainerSplitter();
  let encoding: TextBlock['encoding'] | undefined;
  let oddByte: DecodedPart[] = [];
  const decode = (parts: LogPart[], isAscii = false): DecodedPart[] =>
    parts.flatMap((part): DecodedPart[] => {
      if (isAscii) return [{ ...part, encoding: 'ascii' }];
      if (encoding === 'utf16le' || encoding === 'utf16be') return [{ ...part, encoding }];
      if (part.kind === 'skipped') return [{ ...part, encoding: 'latin1' }];
      return decodeBytes(part.text, part.kind === 'lines').map((block) => ({ ...part, ...block }));
    });
  try {
    for await (const block of readBlocks(bytes)) {
      const { text, tooLong } = block;
      if (encoding?.startsWith('utf16') && block.encoding !== encoding) {
        oddByte = [{ ...block, kind: 'lines' }];
        continue;
      }
      encoding = block.encoding;
      const isAscii = encoding === 'ascii' && !splitter.isHolding;
      const endsLine = text.endsWith('\n') || text.endsWith('\r');
      const parts = tooLong ? splitter.pushLongLine(text, endsLine) : splitter.pushLines(text);
      const isWhole = isAscii && parts.length === 1 && parts[0]!.text === text;
      yield isWhole ? [{ ...block, ...parts[0]! }] : decode(parts, isAscii);
    }
  } finally {
    // This runs after a failure too, so that the readable part of a damaged archive is not lost.
    yield [...decode(splitter.end()), ...oddByte];
  }
}
