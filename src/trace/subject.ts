import { types } from 'node:util';
import { UNKNOWN } from '../callsite/site.js';
import { findProperty } from '../print/getters.js';
import type { Row } from '../print/layouts.js';
import { isHiddenLabel, REDACTED } from '../print/redact.js';
import type { Settings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';
import { labelledText, valueText } from '../print/value.js';
import { chainFrom, classOf } from '../reflect/classes.js';
import {
  describeFunction,
  type FunctionDescription,
  runningName,
  writtenName,
} from '../reflect/description.js';
import { pairArguments } from '../reflect/pairing.js';
import type { FunctionNames } from '../shared/build-time-site.js';
import type { Callable } from '../shared/callable.js';
import type { ParameterDetails } from '../syntax/parameter-types.js';
import { lastPart } from '../syntax/static-value.js';
import type { Tracee } from './forms.js';

/** A traced function. Nothing is read of it before its first call is shown. */
export interface Subject extends Tracee {
  words?: Words;
}

interface Words extends FunctionNames {
  readonly parameters: readonly Pick<ParameterDetails, 'name' | 'kind' | 'keys'>[];
}

export function wordsOf(subject: Subject, receiver: unknown): Words {
  if (subject.words) return subject.words;
  const description = describeFunction(subject.fn);
  const name = nameOf(subject, description, receiver);
  const isNamed = description.renamed !== true && !description.native;
  return (subject.words = { name, parameters: isNamed ? description.parameters : [] });
}

function nameOf(
  { key }: Subject,
  { name, origin, renamed }: FunctionDescription,
  receiver: unknown,
): string {
  if (key === undefined) return renamed === true ? UNKNOWN : name;
  // Otherwise the source is unknown, or the function is another decorator's wrapper.
  const isOwn =
    typeof key === 'symbol' ? name.endsWith(']') : lastPart(name) === key || name.endsWith(']');
  if (origin === 'source' && isOwn) return name;
  const owner = renamed === true ? undefined : ownerOf(key, receiver);
  if (typeof key === 'symbol') return `${owner ?? ''}[${key.description}]`;
  return owner === undefined ? key : `${owner}.${key}`;
}

/** The class that defines a member, if only one does. */
function ownerOf(key: string | symbol, receiver: unknown): string | undefined {
  if (Object(receiver) !== receiver || types.isProxy(receiver)) return undefined;
  const [holder, ...others] = chainFrom(receiver as object).filter((link) =>
    Object.hasOwn(link, key),
  );
  if (!holder || others.length > 0) return undefined;
  if (typeof holder === 'function') return writtenName(holder as Callable);
  const owner = holder === receiver ? undefined : classOf(holder, []);
  return owner && writtenName(owner);
}

export function argumentRows(
  subject: Subject,
  words: Words,
  values: readonly unknown[],
  settings: Settings,
): Row[] {
  const isSecret = subject.isSetter === true && isHiddenLabel(words.name, settings.redact);
  return pairArguments(words.parameters, values).flatMap(({ name, parameter, value }) => {
    const isRest = parameter?.kind === 'rest';
    if (isRest && (value as unknown[]).length === 0) return [];
    // A pattern's keys are hidden in the value, so that the others still show.
    const isKey = (word: string): boolean =>
      parameter?.keys?.some(({ key }) => key === word) ?? false;
    const otherNames = name.replace(/[\w$]+/g, (word) => (isKey(word) ? '' : word));
    const isPattern = parameter?.keys !== undefined && !isHiddenLabel(otherNames, settings.redact);
    const text = isPattern
      ? valueText(value, settings, true)
      : labelledText(parameter && name, value, settings, true);
    return { label: isRest ? `...${name}` : name, value: isSecret ? REDACTED : text };
  });
}

/** `RangeError: too big` for an error, read without running a getter; any other value as it prints. */
export function thrownText(thrown: unknown, settings: Settings): string {
  if (!types.isNativeError(thrown)) return valueText(thrown, settings, true).split('\\n')[0]!;
  const [name, message, constructor] = ['name', 'message', 'constructor'].map(
    (key): unknown => findProperty(thrown, key)?.value,
  );
  const className =
    typeof constructor === 'function' ? runningName(constructor as Callable) : 'Error';
  const shownName = typeof name === 'string' && name !== 'Error' ? name : className;
  return escapeLine(
    typeof message === 'string' && message ? `${shownName}: ${message.slice(0, 2000)}` : shownName,
  );
}
