// Values as text on Node, through `util.inspect`.
import { inspect, type InspectOptions } from 'node:util';
import { messageOf } from '../shared/errors.js';
import { isObject } from '../shared/properties.js';
import { isPlainData } from './contents.js';
import { printableCopy } from './printable-copy.js';
import { redactString } from './redact.js';
import type { Settings } from './settings.js';
import { escapeControls } from './text.js';

const MAXIMUM_VALUE_LENGTH = 20_000;

const ONE_LINE: InspectOptions = { breakLength: Infinity, compact: true };
const NO_SIDE_EFFECTS: InspectOptions = { colors: false, getters: false, showHidden: false };
const OF_A_COPY: InspectOptions = { depth: Infinity, customInspect: true, showProxy: false };

let inspecting = false;

/** Whether a value is being printed, so that any code that runs now is one of its inspect hooks. */
export function isInspecting(): boolean {
  return inspecting;
}

/** As `util.inspect` prints it, without colour or control characters. */
export function inspectValue(value: unknown, settings: Settings, oneLine: boolean): string {
  const isWord = value === undefined || value === null || typeof value === 'boolean';
  if (isWord || (typeof value === 'number' && value !== 0)) return String(value);
  const text = inspectSafely(value, settings, oneLine);
  const extra = text.length - MAXIMUM_VALUE_LENGTH;
  const kept =
    extra > 0 ? text.slice(0, MAXIMUM_VALUE_LENGTH).replace(/[\ud800-\udbff]$/, '') : text;
  const safe = escapeControls(extra > 0 ? `${kept}... ${extra} more characters` : text);
  return oneLine ? safe.replace(/,\n +/g, ', ').replaceAll('\n', '\\n') : safe;
}

function inspectSafely(value: unknown, settings: Settings, oneLine: boolean): string {
  const depth = settings.depth ?? inspect.defaultOptions.depth ?? Infinity;
  const options = { ...NO_SIDE_EFFECTS, ...(oneLine && ONE_LINE), depth };
  const patterns = settings.redact;
  // A hook that prints its own object would otherwise never end.
  const isNested = inspecting;
  inspecting = true;
  try {
    if (typeof value === 'string') return inspect(redactString(value, patterns), options);
    if (!isObject(value) || (patterns.length === 0 && isPlainData(value, depth))) {
      return inspect(value, options);
    }
    const print = (keepsFrames: boolean): string =>
      inspect(
        printableCopy(value, {
          inspect: options,
          patterns,
          runsHooks: !isNested && (settings.skipsHooks ? 'builtIn' : true),
          keepsFrames,
        }),
        { ...options, ...OF_A_COPY },
      );
    const text = print(true);
    // Where the text would be cut, the messages of inner errors matter more than their frames.
    return text.length > MAXIMUM_VALUE_LENGTH && /\n +at /.test(text) ? print(false) : text;
  } catch (error) {
    return `<cannot be printed: ${messageOf(error)}>`;
  } finally {
    inspecting = isNested;
  }
}
