import { messageOf } from '../shared/errors.js';
import type { Platform } from './platform.js';
import type { Settings } from './settings.js';
import { escapeLine } from './text.js';

let isInOutput = false;

/**
 * Sends text to the `output` option, or else to the platform's destination. It never throws. Text
 * that `output` fails to take, or that `output` itself prints, goes to the platform's destination.
 */
export function emit(
  platform: Platform,
  text: string,
  objects: readonly object[],
  { output }: Settings,
): void {
  if (!output || isInOutput) return platform.write(text, objects);
  const fallBack = (error: unknown): void =>
    platform.write(`${text}\nwhereami: output threw: ${escapeLine(messageOf(error))}`, objects);
  isInOutput = true;
  try {
    catchRejection(output(text), fallBack);
  } catch (error) {
    fallBack(error);
  } finally {
    isInOutput = false;
  }
}

/** Only a real promise is watched, of any realm: the `then` of another object might start work. */
function catchRejection(result: unknown, onError: (error: unknown) => void): void {
  if (typeof result !== 'object' || result === null) return;
  try {
    Promise.prototype.then.call(result, undefined, onError);
  } catch {
    // It is not a promise.
  }
}
