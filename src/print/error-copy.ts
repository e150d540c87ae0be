// The head of an error's printable copy: its name, message and stack.
import { classNameOf, emptyCopyOf } from './empty-copy.js';
import { findProperty, gettersAtRisk, harmlessRead } from './getters.js';

/** The keys under which an error holds other errors: its cause, and those that it gathers. */
export const ERROR_LINKS: readonly PropertyKey[] = ['cause', 'errors', 'error', 'suppressed'];

export function emptyErrorCopy(error: object, hasFrames: boolean): object {
  const read = (key: string, ifGetter: string): string | undefined => {
    const text = harmlessRead(error, key);
    if (typeof text === 'string') return text;
    return findProperty(error, key)?.get ? ifGetter : undefined;
  };
  const name = read('name', classNameOf(error));
  const message = read('message', '<getter>');
  let stack = stackOf(error);
  if (!hasFrames) stack = stack && withoutFrames(stack, message ?? '');
  // A message that was assigned later is missing from the stack, and may not be an enumerable key.
  const isListed = Object.prototype.propertyIsEnumerable.call(error, 'message');
  const isMissing = !!message && !!stack && !stack.includes(message);

  const copy = emptyCopyOf(error, [], new Error());
  // Redefining the engine's own `stack` would format it first.
  Reflect.deleteProperty(copy, 'stack');
  return Object.defineProperties(copy, {
    stack: { value: stack, configurable: true },
    name: { value: name, configurable: true },
    message: { value: message, configurable: true, enumerable: isMissing && !isListed },
  });
}

/** An error's stack, unless reading it would run a getter of the program's. */
export function stackOf(error: object): string | undefined {
  const stack = gettersAtRisk(error).includes('stack') ? undefined : harmlessRead(error, 'stack');
  return typeof stack === 'string' ? stack : undefined;
}

/** The search starts after the message, which may quote another stack. */
function withoutFrames(stack: string, message: string): string {
  const start = stack.indexOf(message);
  const end = stack.indexOf('\n    at ', start < 0 ? 0 : start + message.length);
  return end < 0 ? stack : stack.slice(0, end);
}
