/** Both numbers start at 1. Columns count UTF-16 code units, as engines and source maps do. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** One version of one file. Caches key on the object, so each version has just one. */
export interface SourceText {
  readonly file: string;
  readonly text: string;
  /** The file began with a byte-order mark, which `text` leaves out. */
  readonly byteOrderMark?: boolean;
  /** The source of a module that the file imports, if it is known which file that is. */
  readonly readImport?: (specifier: string) => SourceText | undefined;
  /** The text came from the engine, so it is a script whatever the file's extension is. */
  readonly isRunning?: boolean;
}

const lineStartsBySource = new WeakMap<SourceText, number[]>();

/** The offset of each line, with the line terminators of ECMAScript. */
export function lineStarts(source: SourceText): readonly number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    const terminator = /\r\n?|[\n\u2028\u2029]/g;
    while (terminator.test(source.text)) starts.push(terminator.lastIndex);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** `undefined` where the text has no such position. */
export function offsetAt(source: SourceText, { line, column }: Position): number | undefined {
  const starts = lineStarts(source);
  const start = starts[line - 1];
  if (start === undefined || column < 1) return undefined;
  const offset = start + column - 1;
  return offset < (starts[line] ?? source.text.length + 1) ? offset : undefined;
}

export function positionAt(source: SourceText, offset: number): Position {
  const starts = lineStarts(source);
  const line = Math.max(1, firstIndexFrom(starts, offset + 1));
  return { line, column: offset - starts[line - 1]! + 1 };
}

export function comparePositions(left: Position, right: Position): number {
  return left.line - right.line || left.column - right.column;
}

/** The index of the first of some sorted offsets that is at least `offset`, or else their count. */
export function firstIndexFrom(offsets: readonly number[], offset: number): number {
  let [low, high] = [0, offsets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (offsets[middle]! < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
