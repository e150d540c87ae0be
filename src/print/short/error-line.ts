import { isObject } from '../../shared/properties.js';
import { isHiddenKey, type Patterns, REDACTED, redactString } from '../redact.js';
import type { ShortPlatform } from './platform.js';
import { classNameOf, dataOf, findInterface, prototypesOf, readBuiltIn } from './prototypes.js';

/**
 * `RangeError: too big`, for an error of any realm, a `DOMException`, or an object with a message
 * and a stack. It is `undefined` for any other value.
 */
export function errorLine(
  platform: ShortPlatform,
  thrown: unknown,
  patterns: Patterns,
): string | undefined {
  if (!isObject(thrown)) return undefined;
  const chain = prototypesOf(platform, thrown);
  const domException = findInterface(chain, 'DOMException', 'INDEX_SIZE_ERR');
  const read = (key: string): unknown =>
    domException ? readBuiltIn(platform, thrown, domException, key) : dataOf(platform, thrown, key);
  const message = read('message');
  const isError =
    platform.types.isNativeError(thrown) ||
    domException !== undefined ||
    chain.some((link) => classNameOf(platform, link) === 'Error') ||
    (isText(message) && isText(read('stack')));
  if (!isError) return undefined;
  // A subclass that sets no name of its own inherits `Error`, and its class says more.
  const names = [read('name'), dataOf(platform, read('constructor'), 'name')].filter(isText);
  const name = names.find((each) => each !== 'Error' && each !== 'Object') ?? 'Error';
  if (!isText(message)) return name;
  return `${name}: ${isHiddenKey('message', patterns) ? REDACTED : redactString(message, patterns)}`;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '';
}
