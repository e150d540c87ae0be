// Values as text on Node, through `util.inspect`.
import { inspect, type InspectOptions } from 'node:util';
import { messageOf } from '../shared/errors.js';
import { printableCopy } from './printable-copy.js';
import { hideKeysInText } from './redact.js';
import type { Settings } from './settings.js';
import { escapeControls } from './text.js';

const MAXIMUM_VALUE_LENGTH = 20_000;

const ONE_LINE: InspectOptions = { breakLength: Infinity, compact: true };
const NO_SIDE_EFFECTS: InspectOptions = { colors: false, getters: false, showHidden: false };

let inspecting = false;

/** Whether a value is being printed, so that any code that runs now is one of its inspect hooks. */
export function isInspecting(): boolean {
  return inspecting;
}

/** As `util.inspect` prints it, without colour or control characters. */
export function inspectValue(value: unknown, settings: Settings, oneLine: boolean): string {
  if (typeof value === 'number' && value !== 0) return String(value);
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
  if (Object(value) !== value) return inspect(value, options);
  // A hook that prints its own object would otherwise never end.
  const isNested = inspecting;
  inspecting = true;
  try {
    if (!isNested) {
      try {
        return inspect(printableCopy(value as object, depth, settings.redact), options);
      } catch {
        // An inspect hook threw; the object can still be shown without it.
      }
    }
    return inspectWithoutHooks(value as object, options, settings);
  } catch (error) {
    return `<cannot be printed: ${messageOf(error)}>`;
  } finally {
    inspecting = isNested;
  }
}

/** A printable copy hides keys through inspect hooks, so without hooks they are hidden in the text. */
function inspectWithoutHooks(value: object, options: InspectOptions, { redact }: Settings): string {
  const shown = printableCopy(value, options.depth!, []);
  return hideKeysInText(inspect(shown, { ...options, customInspect: false }), redact);
}
