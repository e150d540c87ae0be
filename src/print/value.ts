import { inspect, type InspectOptions } from 'node:util';
import { messageOf } from '../shared/errors.js';
import { printableCopy } from './printable-copy.js';
import { hideKeysInText, isHiddenLabel, REDACTED } from './redact.js';
import type { Settings } from './settings.js';
import { escapeControls } from './text.js';

const MAXIMUM_VALUE_LENGTH = 20_000;

const ONE_LINE: InspectOptions = { breakLength: Infinity, compact: true };
const LOOKING_ONLY: InspectOptions = { colors: false, getters: false, showHidden: false };

let inspecting = false;

/** Whether a value is being printed, so that any code that runs now is one of its inspect hooks. */
export function isInspecting(): boolean {
  return inspecting;
}

/**
 * A value under its label, or `[redacted]`. Where the label is unknown it could be a hidden one,
 * so with any `redact` set, only objects show, whose keys speak for themselves.
 */
export function labelledText(
  label: string | undefined,
  value: unknown,
  settings: Settings,
  oneLine: boolean,
): string {
  const { redact } = settings;
  const isHidden =
    label === undefined
      ? redact.length > 0 && Object(value) !== value
      : isHiddenLabel(label, redact);
  return isHidden ? REDACTED : valueText(value, settings, oneLine);
}

/** As `util.inspect` prints it, without colour or control characters. */
export function valueText(value: unknown, settings: Settings, oneLine: boolean): string {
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
  const options = { ...LOOKING_ONLY, ...(oneLine && ONE_LINE), depth };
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

/** A stand-in hides keys through hooks of its own, so here they are hidden in the text. */
function inspectWithoutHooks(value: object, options: InspectOptions, { redact }: Settings): string {
  const shown = printableCopy(value, options.depth!, []);
  return hideKeysInText(inspect(shown, { ...options, customInspect: false }), redact);
}
