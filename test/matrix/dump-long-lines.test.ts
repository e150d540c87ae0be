import { expect, test } from 'vitest';
import { locateFrames } from '../../src/dump/parse/locate-frames.ts';
import { allFrames } from '../../src/dump/trace.ts';
import { parseStack } from '../../src/entries/dump.ts';
import { PIECES } from '../support/dump-pieces.ts';

const generated = (text) =>
  parseStack(text)
    .flatMap(allFrames)
    .map((frame) => Object.values(frame.generated));

test.each(
  [...PIECES, 'at a.js:1:2 ', 'a@b.js:1:2 ', '"a":"', '1', 'a'].filter(
    (piece) => !/[\r\n]/.test(piece),
  ),
)(
  'a line of a million times %j ends',
  (piece) => {
    const text = `x${piece.repeat(1_000_000 / piece.length)}@ at a.js:1:2\nError: real\n    at real (real.js:7:9)`;
    expect(generated(text)).toContainEqual(['real', 'real.js', 7, 9]);
    expect(locateFrames(text).at(-1).found.frame.file).toBe('real.js');
  },
  60_000,
);
