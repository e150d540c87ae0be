// A call's arguments, its result and its error, as they are printed.
import type { Row } from '../print/layouts.js';
import { isHiddenLabel, REDACTED } from '../print/redact.js';
import type { Settings } from '../print/settings.js';
import { errorLine } from '../print/short/error-line.js';
import { cutText, LONGEST_IN_LINE, withShortValues } from '../print/short/values.js';
import { escapeLine } from '../print/text.js';
import { type PrintedValue, printValue } from '../print/value.js';
import { pairArguments } from '../reflect/pairing.js';
import {
  hasHiddenName,
  hasUnknownName,
  isHiddenWithoutName,
  mayBeMinifiedName,
} from './hidden-names.js';
import type { TraceNames, TracePlatform, TraceTarget } from './platform.js';

/** A call whose values are being printed. */
export interface PrintedCall {
  readonly platform: TracePlatform;
  readonly target: TraceTarget;
  readonly names: TraceNames;
  readonly settings: Settings;
}

/** Whether values are cut and summed up, or printed as `debug` prints them. */
export type Detail = 'short' | 'whole';

type Parameter = TraceNames['parameters'][number];

const LONGEST_ERROR = 20_000;

export function lineDetail({ target, settings }: PrintedCall): Detail {
  return target.options.full === true || settings.layout === 'json' ? 'whole' : 'short';
}

export function argumentRows(call: PrintedCall, values: readonly unknown[], detail: Detail): Row[] {
  return pairArguments(call.names.parameters, values).flatMap(
    ({ name, parameter, value }): Row[] => {
      const isRest = parameter?.kind === 'rest';
      if (isRest && (value as unknown[]).length === 0) return [];
      const printed = isHiddenArgument(call, parameter, value)
        ? REDACTED
        : print(call, value, detail);
      return [{ label: isRest ? `...${name}` : name, value: printed }];
    },
  );
}

/** Between two lines an object may be half changed, and its inspect hook may then never return. */
export function printVariable(call: PrintedCall, label: string, value: unknown): PrintedValue {
  if (isHiddenLabel(label, call.settings.redact)) return REDACTED;
  return print(
    { ...call, settings: { ...call.settings, skipsHooks: true } },
    value,
    lineDetail(call),
  );
}

/** A result or a yielded value; `undefined` if the options leave those out. */
export function printResult(
  call: PrintedCall,
  value: unknown,
  detail: Detail,
): PrintedValue | undefined {
  if (call.target.options.result === false) return undefined;
  return isHiddenByFunction(call, value) ? REDACTED : print(call, value, detail);
}

/** `RangeError: too big` for an error. Any other value prints as one that has no name. */
export function printThrown(call: PrintedCall, thrown: unknown, detail: Detail): PrintedValue {
  const { platform, settings } = call;
  const line = errorLine(platform, thrown, settings.redact);
  if (line !== undefined) {
    return cutText(escapeLine(line), detail === 'short' ? LONGEST_IN_LINE : LONGEST_ERROR);
  }
  const isHidden = settings.redact.length > 0 && isHiddenWithoutName(platform, thrown);
  return isHidden ? REDACTED : print(call, thrown, detail);
}

function print({ platform, settings }: PrintedCall, value: unknown, detail: Detail): PrintedValue {
  return printValue(
    detail === 'short' ? withShortValues(platform) : platform,
    value,
    settings,
    true,
  );
}

function isHiddenByFunction(
  { platform, target, names, settings }: PrintedCall,
  value: unknown,
): boolean {
  if (settings.redact.length === 0) return false;
  if (hasHiddenName(target, names, settings.redact)) return true;
  return hasUnknownName(target, names) && isHiddenWithoutName(platform, value);
}

function isHiddenArgument(
  call: PrintedCall,
  parameter: Parameter | undefined,
  value: unknown,
): boolean {
  const { platform, target, names, settings } = call;
  if (settings.redact.length === 0) return false;
  // A setter's parameter is the value of the property, whatever the parameter is called.
  if (target.isSetter === true && isHiddenByFunction(call, value)) return true;
  if (parameter && isHiddenLabel(namesBesideKeys(parameter), settings.redact)) return true;
  const isUnknown = !parameter || mayBeMinifiedName(names, parameter.name);
  return isUnknown && isHiddenWithoutName(platform, value);
}

/**
 * A parameter's text without the keys that it destructures, which are hidden one by one in the
 * object. So `{ user, password }` can be shown, and `{ secret: password }` can't: there no key
 * carries the hidden name.
 */
function namesBesideKeys({ name, keys }: Parameter): string {
  if (!keys) return name;
  return name.replace(/[\w$]+/g, (word) => (keys.some(({ key }) => key === word) ? '' : word));
}
