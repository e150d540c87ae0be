// Parses the text of one stack frame. error-stack-parser drops the parentheses in a path, keeps `async`
// in a file's name and takes quadratic time over quotes. So this file splits off the function's name
// itself, and gives the library only the location, with those characters replaced by underscores.
import ErrorStackParser from 'error-stack-parser';

/** A frame as it was printed, with `null` for what the line doesn't give. */
export interface TextFrame {
  readonly function: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** The frame is in `eval` code, and the location is that of the `eval` call. */
  readonly evaluated?: boolean;
  /** Hermes gives an offset into its bytecode, which starts at 0. */
  readonly zeroBased?: boolean;
}

const NO_LOCATION = { file: null, line: null, column: null };

/** Reads a frame of V8, Bun or Hermes: `at name (location)` or `at location`. */
export function parseFrame(text: string): TextFrame | undefined {
  const body = /^\s*at\s+(?:async\s+)?(.+)$/.exec(text)?.[1];
  if (body === undefined) return undefined;
  const opening = locationParenthesis(body);
  if (opening < 0) return { function: null, ...parseLocation(body) };
  const location = body.slice(opening + 1, body.endsWith(')') ? -1 : undefined);
  return { function: body.slice(0, opening).trim() || null, ...parseLocation(location.trim()) };
}

/** Reads a frame of Firefox or Safari: `name@location`, with its `@` at `separator`. With -1 it has no name. */
export function parseAtSignFrame(text: string, separator: number): TextFrame {
  const name = text.slice(0, Math.max(0, separator)).trim();
  const location = text.slice(separator + 1).trim();
  const origin = /^(.+?) line (\d+) > (?:eval|Function)/.exec(location);
  const parsed = origin
    ? { ...parseLocation(`${origin[1]}:${origin[2]}`), evaluated: true }
    : parseLocation(location);
  return { function: name || null, ...parsed };
}

/**
 * The index of the parenthesis that opens the location, or -1 if there is none. Names and paths may
 * hold parentheses too, so it is matched from the end: in `add(int) (/app (v2)/a.js:1:2)` it is the
 * one before `/app`.
 */
function locationParenthesis(body: string): number {
  let depth = 0;
  for (let index = body.length - 1; index >= 0; index--) {
    if (body[index] === ')') depth++;
    if (body[index] !== '(') continue;
    depth--;
    const isUnclosed = depth < 0;
    if (!isUnclosed && !(depth === 0 && body.endsWith(')'))) continue;
    const isAfterSlash = /[\\/]/.test(body.slice(0, index));
    if (isUnclosed) {
      // Either a log has cut off the closing parenthesis, or this one is part of a path.
      if (isAfterSlash) continue;
      return index;
    }
    // A path with an unbalanced `(` ends the search too early, so the first ` (` is taken instead.
    return isAfterSlash && /^[^\\/]* \(/.test(body) ? body.indexOf(' (') + 1 : index;
  }
  return body.endsWith(')') ? body.indexOf('(') : -1;
}

function parseLocation(text: string): Omit<TextFrame, 'function'> {
  if (text.startsWith('eval at ')) {
    const outermost = text.slice(text.lastIndexOf('eval at '));
    const origin = /\((.*?:\d+:\d+)\)/.exec(outermost)?.[1];
    return { ...(origin === undefined ? NO_LOCATION : parseLocation(origin)), evaluated: true };
  }
  if (text.startsWith('address at '))
    return { ...parseLocation(text.slice('address at '.length)), zeroBased: true };
  if (
    /^(?:native|<anonymous>|\[native code\]|\[wasm code\]|index \d+|\d+:\d+|unknown(?: location)?|)$/.test(
      text,
    )
  )
    return NO_LOCATION;
  const location = text.replace(/^async\s+/, '').replace(/^<(.*:\d+)>$/, '$1');
  const wasm = location.indexOf(':wasm-function[');
  if (wasm >= 0) return { ...NO_LOCATION, file: location.slice(0, wasm) };
  const [frame] = ErrorStackParser.parse({
    stack: `@${location.replace(/[()@"\s]/g, '_')}`,
  } as Error);
  return {
    file: frame?.fileName ? location.slice(0, frame.fileName.length) : null,
    line: frame?.lineNumber ?? null,
    column: frame?.columnNumber ?? null,
  };
}
