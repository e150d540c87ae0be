import { loadBuiltin } from './load.js';

/** In hexadecimal, of the text as UTF-8. V8 gives a script's hash in the same form. */
export function sha256(text: string): string {
  return loadBuiltin('node:crypto').createHash('sha256').update(text).digest('hex');
}
