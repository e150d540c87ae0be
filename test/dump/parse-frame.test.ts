import ErrorStackParser from 'error-stack-parser';
import { expect, test } from 'vitest';
import { parseAtSignFrame, parseFrame } from '../../src/stack/parse-frame.ts';

function byLibrary(stack) {
  const [frame] = ErrorStackParser.parse({ stack });
  return [frame?.functionName, frame?.fileName, frame?.lineNumber].map((part) => part ?? null);
}

function byUs(text) {
  const frame = text.startsWith('at ')
    ? parseFrame(text)
    : parseAtSignFrame(text, text.indexOf('@'));
  return [frame.function, frame.file, frame.line];
}

test.each([
  ['at f (/srv/my shop/a.js:1:2)', ['f', '/srv/my shop/a.js', 1]],
  ['at Object.f [as run] (C:\\a.js:1:2)', ['Object.f [as run]', 'C:\\a.js', 1]],
  ['f@https://x.test:8443/a.js:1:2', ['f', 'https://x.test:8443/a.js', 1]],
])('the library reads %s', (text, expected) => {
  expect([byLibrary(text), byUs(text)]).toEqual([expected, expected]);
});

// If the library comes to read one of these, its repair in parse-frame.ts can go.
test.each([
  ['at f (/srv/shop (old)/a.js:1:2)', ['f', '/srv/shop (old)/a.js', 1]],
  ['at f (/srv/a.js:1:2', ['f', '/srv/a.js', 1]],
  ['at async /srv/a.js:1:2', [null, '/srv/a.js', 1]],
  ['at Array.map (<anonymous>)', ['Array.map', null, null]],
  ['at f (native)', ['f', null, null]],
  ['at f (address at a.js:1:2)', ['f', 'a.js', 1]],
  ['at f (eval at g (/a,b.js:1:2), <anonymous>:3:4)', ['f', '/a,b.js', 1]],
  ['at f (wasm://wasm/0a1b:wasm-function[3]:0x5a)', ['f', 'wasm://wasm/0a1b', null]],
  ['f@https://x.test/a.js line 7 > Function:3:4', ['f', 'https://x.test/a.js', 7]],
])('we repair %s', (text, expected) => {
  expect(byLibrary(text)).not.toEqual(expected);
  expect(byUs(text)).toEqual(expected);
});
