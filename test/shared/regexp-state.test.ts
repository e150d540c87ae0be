import { expect, test } from 'vitest';
import { keepingRegExpState } from '../../src/shared/regexp-state.js';

const stateNow = () =>
  ['input', 'lastMatch', 'leftContext', 'rightContext', '$1', '$2', '$3'].map((key) => RegExp[key]);

test.each([
  [/b=(\d)/, 'a b=1 c'],
  [/(x)?(?<=(a) )b(?=.*(c))/s, 'a b\nc'],
  [/$/, 'no groups'],
  [/(.)(.)/u, '😀(*'],
])('the state after %s is put back', (pattern, text) => {
  pattern.test(text);
  const before = stateNow();
  keepingRegExpState(() => /(z)(z)(z)/.test('zzz'));
  const after = stateNow();
  expect(after).toEqual(before);
});
