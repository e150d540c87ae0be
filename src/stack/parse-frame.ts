import ErrorStackParser from 'error-stack-parser';

/** A frame as a line of text spells it, with `null` for what the line doesn't give. */
export interface TextFrame {
  readonly function: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** The frame is in `eval` code, and the place is that of the `eval` call. */
  readonly evaluated: boolean;
}

/** Reads one line of a V8 stack: `at name (place)` or `at place`. */
export function parseFrame(text: string): TextFrame | undefined {
  const body = /^\s*at (?:async )?(.+)$/.exec(text)?.[1];
  if (body === undefined) return undefined;
  // error-stack-parser drops the parentheses in a path, so it is given the place alone, masked.
  const opening = body.endsWith(')') ? body.indexOf(' (') : -1;
  const place = opening < 0 ? body : body.slice(opening + 2, -1);
  const masked = `@${place.replace(/[()@\s]/g, '_')}`;
  const [frame] = ErrorStackParser.parse({ stack: masked } as Error);
  return {
    function: opening < 0 ? null : body.slice(0, opening),
    file: frame?.fileName ? place.slice(0, frame.fileName.length) : null,
    line: frame?.lineNumber ?? null,
    column: frame?.columnNumber ?? null,
    evaluated: place.startsWith('eval at '),
  };
}
