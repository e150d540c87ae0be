import { isObject } from '../shared/properties.js';
import type { Platform } from './platform.js';
import { isHiddenLabel, REDACTED } from './redact.js';
import type { Settings } from './settings.js';

/** Text that is free of control characters, or an object for a browser's console to show. */
export type PrintedValue = string | object;

/**
 * A value under its label, or `[redacted]`. An unknown label could be a hidden one, so while
 * `redact` is set only an object is shown under it, and is redacted by its own keys.
 */
export function printLabelled(
  platform: Platform,
  label: string | undefined,
  value: unknown,
  settings: Settings,
  oneLine: boolean,
): PrintedValue {
  const { redact } = settings;
  const isHidden =
    label === undefined ? redact.length > 0 && !isObject(value) : isHiddenLabel(label, redact);
  return isHidden ? REDACTED : printValue(platform, value, settings, oneLine);
}

export function printValue(
  platform: Platform,
  value: unknown,
  settings: Settings,
  oneLine: boolean,
): PrintedValue {
  const staysObject = platform.showsObjects && isObject(value) && !needsText(settings);
  return staysObject ? value : platform.valueText(value, settings, oneLine);
}

function needsText({ redact, output, layout }: Settings): boolean {
  return redact.length > 0 || output !== undefined || layout === 'json';
}
