import { OBJECT_MARK } from '../print/layouts.js';

const OWN_START = /^ *(?:debug info at|[→←↳✗])(?= )/;

/**
 * Logs text with objects in the places of its marks, so that DevTools can expand them. The console
 * takes its first argument for a format, so that one is never a user's text. It also puts a space
 * between arguments, so the space before each object is left out.
 *
 * `debug info at a.ts:1\nx = ␀` and `[x]` give `console.log('debug info at', 'a.ts:1\nx =', x)`.
 */
export function writeToConsole(text: string, objects: readonly object[]): void {
  const start = OWN_START.exec(text)?.[0];
  const pieces = text.slice(start === undefined ? 0 : start.length + 1).split(OBJECT_MARK);
  const parts = pieces.flatMap((piece, index) => {
    if (index < objects.length) return [piece.replace(/ $/, ''), objects[index]];
    return piece ? [piece] : [];
  });
  console.log(start ?? '%s', ...parts);
}
