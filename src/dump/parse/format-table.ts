// The formats in which engines and tools print a stack frame. To add one, add an entry to `FORMATS`,
// and a writer to test/support/trace-formats.ts. If its positions don't look like `:line:column`,
// add their pattern to `POSITION_HINT` in formats.ts.
// What a logger puts in front of each line is not part of a format: see line-prefixes.ts.
import { copyString } from '../../shared/cache.js';
import { parseAtSignFrame, parseFrame, type TextFrame } from '../../stack/parse-frame.js';
import {
  atLineEnd,
  findAtSignSpans,
  findAtSpans,
  findLocationSpan,
  MAXIMUM_FRAME_LENGTH,
  type FindSpans,
  type ReadFrame,
} from './frame-spans.js';

export interface FrameFormat {
  /** A text that every line of this format holds. Other lines are not searched. */
  readonly marker: string;
  readonly find: FindSpans;
  /** Turns the text that was found into a standard form, and reads that. */
  readonly read: ReadFrame;
  /** The frame for `--rewrite`. `text` is the frame as the log has it. */
  readonly write: (name: string | null, location: string, text: string) => string;
  /** The line before the first frame is a message even if it names no error. */
  readonly followsMessage?: boolean;
  /** A frame that matches this may be ordinary text, and counts only after an error or a frame. */
  readonly ambiguous?: RegExp;
}

/** A function's name as V8 prints it, such as `async Object.f [as run]`, or as Safari's console does. */
const NAME = String.raw`(?:\(anonymous function\)|(?:Global|Module|Eval) Code|(?:async )?(?:(?:new|[gs]et) )?[^\s/\\:@]{1,200}(?: \[as [^\]]{1,80}\])?)`;
/** Such a frame starts its line, or is indented after a prefix. */
const LINE_START = String.raw`(?<=^ ?|\s\s|\t)(?=\S)`;
const INDENTED = String.raw`(?<=\s\s|\t)(?=\S)`;
const POSITION = String.raw`:\d{1,15}(?::\d{1,15})?`;
const ANYTHING = /^/;

const pattern = (...parts: string[]): RegExp => new RegExp(parts.join(''));
const VITEST_PARTS = pattern(`^❯ (?:(${NAME}) )?(.+)$`);
const KARMA_PLACES = /^(?:at (?:[^(]* \()?|[^\s@:]*@)?((\S+) <- ([^\s)]+))/;

/** Reads `at name (location)`, the standard form of most formats. */
function readStandard(text: string): TextFrame | undefined {
  const frame = parseFrame(text);
  if (!frame || frame.file === null) return frame;
  return hasPlausibleFile(frame, frame.function !== null) ? frame : undefined;
}

function readParts(name: string | undefined, location: string): TextFrame | undefined {
  return readStandard(name ? `at ${name} (${location})` : `at ${location}`);
}

/** Reads `name@location`, the standard form of Firefox and Safari. */
function readAtSign(text: string): TextFrame | undefined {
  // An `@` in a quoted key, as in `obj["@id"]@a.js:1:2`, belongs to the name.
  const separator = text.replace(/\["[^"]*"\]/g, (key) => '_'.repeat(key.length)).indexOf('@');
  if (/^(?:[/\\]|\w+:[/\\])/.test(text.slice(0, separator))) return undefined;
  // A position without a script is React Native's format, or a time of day.
  if (/@ ?\d+:\d+$/.test(text)) return undefined;
  const frame = parseAtSignFrame(text, separator);
  if (frame.file === null || frame.evaluated) return frame;
  // Chrome's console has these names for a page and for a script without a URL.
  if (/\s@\s(?:\(index\)|VM\d+)/.test(text)) return frame;
  // A dot is not enough to make a script's name, because `user@db.internal:5432:1` has one too.
  const isScript = /[\\/]|\.(?:[cm]?[jt]sx?|\w*bundle|html|vue)\b/.test(frame.file);
  return isScript && hasPlausibleFile(frame, false) ? frame : undefined;
}

/** Karma prints `original <- generated`. Its early versions had the `webpack:` source second. */
function readKarma(text: string): TextFrame | undefined {
  const [, both, first, second] = KARMA_PLACES.exec(text) ?? [];
  if (both === undefined) return undefined;
  const isReversed = second!.startsWith('webpack:') && !first!.includes('webpack:');
  const [original, generated] = isReversed ? [second!, first!] : [first!, second!];
  const standard = text.replace(both, () => generated);
  const frame = text.startsWith('at ') ? readStandard(standard) : readAtSignOrLocation(standard);
  const { file, line, column } = parseAtSignFrame(original, -1);
  return frame && { ...frame, printedOriginal: { file, line, column } };
}

function readAtSignOrLocation(text: string): TextFrame | undefined {
  return (text.includes('@') ? readAtSign(text) : undefined) ?? readParts(undefined, text);
}

/** React Native on Android names no script, and gives the line -1 to a native function. */
function readAndroid(text: string): TextFrame {
  const frame = parseAtSignFrame(text.replace('@', '@bundle:'), text.indexOf('@'));
  return { ...frame, file: null, zeroBased: true };
}

/** Rules out what only looks like `file:line`: a time such as `10:15:30`, or a host and its port. */
function hasPlausibleFile({ file, line, column }: TextFrame, isNamed: boolean): boolean {
  if (file?.startsWith('data:')) return column !== null;
  if (file === null || /(?:^|[\sT:])\d\d?$/.test(file)) return false;
  if (column === null && line !== null)
    return /\.[a-z]\w*(?:\?\S*)?$/i.test(file) && /\.[cm]?[jt]sx?\b|[^/]\/[^/]|\\/.test(file);
  return (
    isNamed || /[\\/]|\.[a-z]|^(?:repl|native|node:|ext:|bun:|<anonymous>|\[\w+\]|REPL)/.test(file)
  );
}

function writeCall(name: string | null, location: string, text: string): string {
  const keyword = /^(?:at\s+)?async\s/.test(text) ? 'async ' : '';
  return keyword + (name === null ? location : `${name} (${location})`);
}

function writeAt(name: string | null, location: string, text: string): string {
  return `at ${writeCall(name, location, text)}`;
}

function writeAtSign(name: string | null, location: string, text: string): string {
  return `${name ?? ''}${/\s@\s/.exec(text)?.[0] ?? '@'}${location}`;
}

/** The first format that finds a frame in a line wins, so a variant comes before its engine's format. */
export const FORMATS = {
  /** `at run (src/a.ts:3:4 <- bundle.js:1:2)`, or the same after `run@` */
  karma: {
    marker: ' <- ',
    find: atLineEnd(
      pattern(
        String.raw`(?<=^|\s)(?:at (?:${NAME} \()?)?[^\s(]{1,1000}${POSITION} <- \S{1,1000}:\d+\)?$`,
      ),
    ),
    read: readKarma,
    write: (name, location, text) =>
      (text.startsWith('at ') ? writeAt : writeAtSign)(name, location, text),
    followsMessage: true,
  },
  /** `at run @ app.js:1:2` */
  datadog: {
    marker: ' @ ',
    find: findAtSpans,
    read(text) {
      const [, name, location] = /^at\s+(\S.*?) @ (.+)$/.exec(text) ?? [];
      if (location === undefined || name!.includes(' (')) return undefined;
      return readParts(name === '<anonymous>' ? undefined : name, location);
    },
    write: (name, location, text) =>
      `at ${text.startsWith('at async ') ? 'async ' : ''}${name ?? '<anonymous>'} @ ${location}`,
    followsMessage: true,
  },
  /** `at run (app.js:1:2)`, from V8, Bun and Hermes, and so from Jest, Mocha and Playwright */
  v8: { marker: 'at', find: findAtSpans, read: readStandard, write: writeAt, followsMessage: true },
  /** `❯ run app.js:1:2` */
  vitest: {
    marker: '❯ ',
    find: atLineEnd(/❯ [^❯]+:\d{1,15}:\d{1,15}$/),
    read(text) {
      const [, name, location] = VITEST_PARTS.exec(text) ?? [];
      return location === undefined ? undefined : readParts(name, location);
    },
    write: (name, location) => `❯ ${name === null ? '' : `${name} `}${location}`,
    followsMessage: true,
  },
  /** `in Cart (at App.js:12)` and `in Cart (created by App)`, from React before version 17 */
  react: {
    marker: 'in ',
    find: atLineEnd(
      pattern(LINE_START, String.raw`in \S{1,200} \((?:at [^()]{1,1000}:\d+|created by \S+)\)$`),
    ),
    read(text) {
      const [, name, location] = /^in (\S+) \(at (.+)\)$/.exec(text) ?? [];
      return location === undefined ? unplacedFrame(text) : readParts(name, location);
    },
    // The name is that of the element, and the place is in the component that renders it.
    write: (_name, location, text) => `${text.slice(0, text.indexOf(' (at '))} (at ${location})`,
    followsMessage: true,
  },
  /** `run@app.js:1:2` from Firefox and Safari, and `run @ app.js:1` from Chrome's console */
  atSign: { marker: '@', find: findAtSignSpans, read: readAtSign, write: writeAtSign },
  /** `run@1:234`, from React Native on Android */
  android: {
    marker: '@',
    find: atLineEnd(/(?<=^|\s)(?<![a-z,] )[\w$.<>]{0,200}@(?:\d{1,15}:\d{1,15}|-1)$/),
    read: (text) => (text.endsWith('@-1') ? readParts(text.slice(0, -3), '') : readAndroid(text)),
    write: writeAtSign,
    ambiguous: /@(?:\d\d?:\d\d|-1)$/,
  },
  /** `run (app.js:1:2)`, from the TAP of `node --test` and from Safari's console */
  call: {
    marker: ' (',
    find: atLineEnd(
      pattern(
        LINE_START,
        NAME,
        String.raw` \((?:\S.{0,1000}${POSITION}|<anonymous>|native|index \d+)\)$`,
      ),
    ),
    read: (text) => readStandard(`at ${text}`),
    write: writeCall,
    ambiguous: ANYTHING,
  },
  /** `run — app.js:1:2`, from the call stack in Safari's inspector */
  safariInspector: {
    marker: ' — ',
    find: atLineEnd(pattern(LINE_START, NAME, String.raw` — \S{1,1000}${POSITION}$`)),
    read: (text) => readParts(...(text.split(' — ') as [string, string])),
    write: (name, location) => `${name ?? '(anonymous function)'} — ${location}`,
    ambiguous: ANYTHING,
  },
  /** `/srv/my shop/app.js:1:2` and `async file:///app.js:1:2`, the frames without a name in TAP */
  indentedPath: {
    marker: ':',
    find: atLineEnd(
      pattern(
        INDENTED,
        String.raw`(?:async [^\s:]{0,200}(?::\S{1,200})?|(?:/|[A-Z]:\\)[^\s:]{1,200} [^:]{1,200}):\d{1,15}:\d{1,15}$`,
      ),
    ),
    read: (text) => readStandard(`at ${text}`),
    write: writeCall,
    ambiguous: ANYTHING,
  },
  /** `run https://x.test/app.js:1`, from Firefox's console */
  firefoxConsole: {
    marker: '://',
    find: atLineEnd(
      pattern(
        INDENTED,
        String.raw`(?:\w{1,40} (?:callback|handler)\*)?${NAME} [a-z-]{1,20}://[^\s/]{0,200}/\S{0,1000}${POSITION}$`,
      ),
    ),
    read(text) {
      const space = text.lastIndexOf(' ');
      return parseAtSignFrame(`${text.slice(0, space)}@${text.slice(space + 1)}`, space);
    },
    write: (name, location) => `${name ?? '<anonymous>'} ${location}`,
    ambiguous: ANYTHING,
  },
  /** `app.js:1:2`, which is how Safari prints the frame of an anonymous function */
  location: {
    marker: ':',
    find: findLocationSpan,
    read(text) {
      const frame = parseAtSignFrame(text, -1);
      return hasPlausibleFile(frame, false) ? frame : undefined;
    },
    write: (_name, location) => location,
  },
} satisfies Record<string, FrameFormat>;

/** The frame for a line of a trace that gives no place, such as React's `at div`. */
export function unplacedFrame(text: string): TextFrame {
  const name = copyString(
    text
      .trim()
      .slice(0, MAXIMUM_FRAME_LENGTH)
      .replace(/^(?:at|in|❯)\s+/, ''),
  );
  return { function: name, file: null, line: null, column: null, unplaced: true };
}
