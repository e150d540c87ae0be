// error-stack-parser drops the parentheses in a path, keeps `async` in a file's name and takes
// quadratic time over quotes. So the name is split off here, and it is given the place alone, masked.
import ErrorStackParser from 'error-stack-parser';

/** A frame as a line of text spells it, with `null` for what the line doesn't give. */
export interface TextFrame {
  readonly function: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** The frame is in `eval` code, and the place is that of the `eval` call. */
  readonly evaluated?: boolean;
  /** Hermes gives an offset into its bytecode, which starts at 0. */
  readonly zeroBased?: boolean;
}

const NO_LOCATION = { file: null, line: null, column: null };

/** Reads a frame of V8, Bun or Hermes: `at name (place)` or `at place`. */
export function parseFrame(text: string): TextFrame | undefined {
  const body = /^\s*at\s+(?:async\s+)?(.+)$/.exec(text)?.[1];
  if (body === undefined) return undefined;
  const opening = locationParenthesis(body);
  if (opening < 0) return { function: null, ...parseLocation(body) };
  const place = body.slice(opening + 1, body.endsWith(')') ? -1 : undefined);
  return { function: body.slice(0, opening).trim() || null, ...parseLocation(place.trim()) };
}

/** Reads a frame of Firefox or Safari: `name@place`, whose `@` stands at `separator`, or a place alone. */
export function parseAtSignFrame(text: string, separator: number): TextFrame {
  const name = text.slice(0, Math.max(0, separator)).trim();
  const place = text.slice(separator + 1).trim();
  const origin = /^(.+?) line (\d+) > (?:eval|Function)/.exec(place);
  const parsed = origin
    ? { ...parseLocation(`${origin[1]}:${origin[2]}`), evaluated: true }
    : parseLocation(place);
  return { function: name || null, ...parsed };
}

/** Names and paths may both hold parentheses, so the place's own are found from the end. */
function locationParenthesis(body: string): number {
  let depth = 0;
  for (let index = body.length - 1; index >= 0; index--) {
    if (body[index] === ')') depth++;
    if (body[index] !== '(') continue;
    depth--;
    // Below zero: a log has cut off the closing parenthesis.
    if (depth < 0 ? !/[\\/]/.test(body.slice(0, index)) : depth === 0 && body.endsWith(')')) {
      return /[\\/]/.test(body.slice(0, index)) && /^[^\\/]* \(/.test(body)
        ? body.indexOf(' (') + 1
        : index;
    }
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
  const place = text.replace(/^async\s+/, '').replace(/^<(.*:\d+)>$/, '$1');
  const wasm = place.indexOf(':wasm-function[');
  if (wasm >= 0) return { ...NO_LOCATION, file: place.slice(0, wasm) };
  const [frame] = ErrorStackParser.parse({ stack: `@${place.replace(/[()@"\s]/g, '_')}` } as Error);
  return {
    file: frame?.fileName ? place.slice(0, frame.fileName.length) : null,
    line: frame?.lineNumber ?? null,
    column: frame?.columnNumber ?? null,
  };
}
