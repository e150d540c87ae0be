// A call's arguments and its error, as they are printed.
import type { Row } from '../print/layouts.js';
import { isHiddenLabel, REDACTED } from '../print/redact.js';
import type { Settings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';
import { type PrintedValue, printLabelled, printValue } from '../print/value.js';
import { pairArguments } from '../reflect/pairing.js';
import { findDescriptor } from '../shared/properties.js';
import type { TraceNames, TracePlatform, TraceTarget } from './platform.js';

const LONGEST_MESSAGE = 2000;

export function argumentRows(
  platform: TracePlatform,
  target: TraceTarget,
  names: TraceNames,
  values: readonly unknown[],
  settings: Settings,
): Row[] {
  // A setter's parameter is the value of the property, whatever the parameter is called.
  const isSecret = target.isSetter === true && isHiddenLabel(names.name, settings.redact);
  return pairArguments(names.parameters, values).flatMap(({ name, parameter, value }): Row[] => {
    const isRest = parameter?.kind === 'rest';
    if (isRest && (value as unknown[]).length === 0) return [];
    const label = isRest ? `...${name}` : name;
    if (isSecret) return [{ label, value: REDACTED }];
    const printed = isRedactedByKey(parameter, settings)
      ? printValue(platform, value, settings, true)
      : printLabelled(platform, parameter && name, value, settings, true);
    return [{ label, value: printed }];
  });
}

/**
 * Whether a destructured parameter can be shown with only its hidden keys left out. That holds for
 * `{ user, password }`. It doesn't for `{ secret: password }`, where no key carries the hidden name.
 */
function isRedactedByKey(
  parameter: TraceNames['parameters'][number] | undefined,
  { redact }: Settings,
): boolean {
  const keys = parameter?.keys;
  if (!keys) return false;
  const isKey = (word: string): boolean => keys.some(({ key }) => key === word);
  const otherNames = parameter.name.replace(/[\w$]+/g, (word) => (isKey(word) ? '' : word));
  return !isHiddenLabel(otherNames, redact);
}

/** `RangeError: too big` for an error, read without running a getter; any other value as it prints. */
export function printThrown(
  platform: TracePlatform,
  thrown: unknown,
  settings: Settings,
): PrintedValue {
  if (!platform.types.isNativeError(thrown)) {
    const printed = printValue(platform, thrown, settings, true);
    return typeof printed === 'string' ? printed.split('\\n')[0]! : printed;
  }
  const read = (holder: unknown, key: string): unknown =>
    findDescriptor(Object(holder), key, platform.types.isProxy)?.value;
  const [name, message] = [read(thrown, 'name'), read(thrown, 'message')];
  // A subclass that sets no name of its own inherits `Error`, and its class says more.
  const className = read(read(thrown, 'constructor'), 'name');
  const shownName = [name, className].find((each) => isText(each) && each !== 'Error') ?? 'Error';
  return escapeLine(
    isText(message) ? `${shownName}: ${message.slice(0, LONGEST_MESSAGE)}` : String(shownName),
  );
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}
