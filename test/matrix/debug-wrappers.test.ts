import { expect, test } from 'vitest';
import { printedBy } from '../support/project.ts';

test.each([
  ['drops one', 'const log = (first, second) => print(second);', 'b = 2'],
  ['passes the rest', "const log = (first, ...rest) => print('at', ...rest);", "'at' / b = 2"],
  ['passes its arguments', 'function log() { print.apply(null, arguments); }', 'a = 1 / b = 2'],
  ['has a second name', 'const inner = (first) => print(first), log = inner;', 'a = 1'],
  [
    'computes one',
    'const log = (first, second) => print(first * 7, second);',
    '<arg 1> = 7 / b = 2',
  ],
  ['assigns one', 'const log = (first) => { first++; print(first); };', '<arg 1> = 2'],
  [
    'reorders the rest',
    'const log = (...all) => { all.reverse(); print(...all); };',
    '<arg 1> = 2 / <arg 2> = 1',
  ],
  ['is bound', 'const log = function log(first) { print(first); }.bind(null, 0);', '<arg 1> = 0'],
  [
    'is bound and passes the rest',
    'const log = ((...all) => print(...all)).bind(null, 0);',
    '<arg 1> = 0 / <arg 2> = 1 / <arg 3> = 2',
  ],
])('a wrapper that %s keeps only the labels that are true', (_name, wrapper, rows) => {
  const [line] = printedBy(
    `const print = createDebug({ up: 1 }), a = 1, b = 2; ${wrapper} log(a, b);`,
  );
  expect(line.split(' / whereami')[0]).toBe(
    `debug info at main.mjs:1 / function <module> / ${rows}`,
  );
});
