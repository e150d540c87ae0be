import type { Settings } from '../print/settings.js';
import type { Shown } from './value.js';

let inOutput = false;

/**
 * The console takes only its first argument for a format, so that one is always `start`, which is
 * never a user's text. The console puts a space between arguments, and so does this between parts.
 */
export function emit(start: string, parts: readonly Shown[], { output }: Settings): void {
  if (output && !inOutput) {
    inOutput = true;
    try {
      return output([start, ...parts].join(' ').replace(/^ \{/, '{'));
    } catch {
      // The console gets the text instead.
    } finally {
      inOutput = false;
    }
  }
  if (start === '') console.log('%s', ...parts);
  else console.log(start, ...parts);
}

/** Joins neighbouring texts, so that only an object makes a new argument. */
export function joined(pieces: readonly Shown[]): Shown[] {
  const parts: Shown[] = [];
  for (const piece of pieces) {
    const last = parts.at(-1);
    if (typeof last === 'string')
      parts[parts.length - 1] = typeof piece === 'string' ? last + piece : last.replace(/ $/, '');
    if (typeof last !== 'string' || typeof piece !== 'string') parts.push(piece);
  }
  return parts;
}

/** The calls that `traced` has open just now, innermost last. There is no async context here. */
export const openCalls: number[] = [];

export function indent(): string {
  return '  '.repeat(Math.min(openCalls.length, 50));
}
