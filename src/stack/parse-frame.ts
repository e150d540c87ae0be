// Parses the text of one stack frame. error-stack-parser reads the line, and this file repairs what
// the library gets wrong, each case of which is shown in test/dump/parse-frame.test.ts.
import ErrorStackParser from 'error-stack-parser';
import type { Position } from '../shared/position.js';

/** A frame as it was printed, with `null` for what the line doesn't give. */
export interface TextFrame {
  readonly function: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
  /** The frame is in `eval` code, and the location is that of the `eval` call. */
  readonly evaluated?: boolean;
  /** The frame's own position inside the evaluated code. */
  readonly evaluatedPosition?: Position;
  /** Hermes and React Native count columns from 0. */
  readonly zeroBased?: boolean;
  /** The original place, where a tool such as Karma has printed it beside the generated one. */
  readonly printedOriginal?: Place;
  /** The line is part of a trace but gives no place that can be read. `function` holds its text. */
  readonly unplaced?: boolean;
}

type Place = Pick<TextFrame, 'file' | 'line' | 'column'>;

const NO_PLACE = { file: null, line: null, column: null };
const PLACEHOLDER =
  /^(?:native|<anonymous>|\[native code\]|\[wasm code\]|index \d+|:?\d+:\d+|unknown(?: location)?|)$/;
/** The library drops parentheses, splits at an `@`, and takes more than linear time over quotes. */
const MISREAD_CHARACTERS = /[()@"\n\r\u2028\u2029]/g;

/** Reads a frame of V8, Bun or Hermes: `at name (location)` or `at location`. */
export function parseFrame(text: string): TextFrame | undefined {
  const body = /^\s*at\s+(?:async\s+)?(.+)$/.exec(text)?.[1];
  if (body === undefined) return undefined;
  const opening = locationParenthesis(body);
  if (opening < 0) return readFrame('', body);
  const location = body.slice(opening + 1, body.endsWith(')') ? -1 : undefined);
  return readFrame(body.slice(0, opening).trim(), location.trim());
}

/** Reads a frame of Firefox or Safari: `name@location`, with its `@` at `separator`. With -1 it has no name. */
export function parseAtSignFrame(text: string, separator: number): TextFrame {
  const name = text.slice(0, Math.max(0, separator)).trim();
  const location = text.slice(separator + 1).trim();
  const origin = /^(.+?) line (\d+) > (?:eval|Function)/.exec(location);
  if (!origin) return readFrame(name, location);
  return asEvaluated(readFrame(name, `${origin[1]}:${origin[2]}`), location);
}

/**
 * The index of the parenthesis that opens the location, or -1 if there is none. Names and paths may
 * hold parentheses too, so it is matched from the end: in `add(int) (/app (v2)/a.js:1:2)` it is the
 * one before `/app`.
 */
function locationParenthesis(body: string): number {
  const firstSlash = body.search(/[\\/]/);
  let depth = 0;
  for (let index = body.length - 1; index >= 0; index--) {
    if (body[index] === ')') depth++;
    if (body[index] !== '(') continue;
    depth--;
    const isUnclosed = depth < 0;
    if (!isUnclosed && !(depth === 0 && body.endsWith(')'))) continue;
    const isAfterSlash = firstSlash >= 0 && firstSlash < index;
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

/** Deals with the locations that are more or less than a file and a position. */
function readFrame(name: string, location: string): TextFrame {
  const placeless = { function: name || null, ...NO_PLACE };
  if (location.startsWith('eval at ')) {
    const outermost = location.slice(location.lastIndexOf('eval at '));
    const origin = /^[^(]*\((.*?:\d+:\d+|[^()]+(?=\), ))\)/.exec(outermost)?.[1];
    return asEvaluated(origin === undefined ? placeless : readFrame(name, origin), location);
  }
  if (location.startsWith('address at '))
    return { ...readFrame(name, location.slice('address at '.length)), zeroBased: true };
  if (PLACEHOLDER.test(location)) return placeless;
  const plain = location.replace(/^async\s+/, '').replace(/^<(.*:\d+)>$/, '$1');
  const wasm = plain.indexOf(':wasm-function[');
  if (wasm >= 0) return { ...placeless, file: plain.slice(0, wasm) };
  return /.:\d+$/.test(plain) ? readStandardLine(name, plain) : { ...placeless, file: plain };
}

/** The position at the end of an evaluated frame's location is the one inside the evaluated code. */
function asEvaluated(frame: TextFrame, location: string): TextFrame {
  const own = /:(\d+):(\d+)$/.exec(location);
  return {
    ...frame,
    evaluated: true,
    ...(own && { evaluatedPosition: { line: Number(own[1]), column: Number(own[2]) } }),
  };
}

/**
 * Has the library read `at name (file:line:column)`. Each character that it would misread is given to
 * it as an underscore, so the lengths of its answers say which part of the real text they stand for.
 */
function readStandardLine(name: string, location: string): TextFrame {
  const mask = (text: string): string => text.replace(MISREAD_CHARACTERS, '_');
  // The library takes a file that is named `eval` or `<anonymous>` for none.
  const maskedLocation = `_${mask(location).slice(1).replace(/\s/g, '_')}`;
  const stack = name === '' ? `at ${maskedLocation}` : `at ${mask(name)} (${maskedLocation})`;
  const { functionName, fileName, lineNumber, columnNumber } = ErrorStackParser.parse({
    stack,
  } as Error)[0]!;
  return {
    function: functionName ? name.slice(0, functionName.length) : null,
    file: fileName ? location.slice(0, fileName.length) : null,
    line: lineNumber ?? null,
    column: columnNumber ?? null,
  };
}
