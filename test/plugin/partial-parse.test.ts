import { describe, expect, test } from 'vitest';
import { transformFile } from '../../src/plugin/transform.ts';
import { parseUses } from '../../src/syntax/plugin/partial-parse.ts';

const US = "import { createDebug, debug } from 'whereami-ts';\n";
const IDLE = "function idle(a: number): string {\n  return `${a}` + '}'; // }\n}\n";

/** Each labelled call as `line function: labels`. */
function labelsOf(text, file = '/app/a.ts') {
  const { code } = transformFile(text, file, { root: '/app', strip: false, wantsMap: false });
  return [...code.matchAll(/\.bind\((\{.*?\]\})\)\(/g)].map(([, json]) => {
    const site = JSON.parse(json);
    return `${site.line} ${site.function}: ${site.arguments.map(({ label }) => label).join(' | ')}`;
  });
}

describe('the body of a function', () => {
  const isParsed = (code) =>
    parseUses({ file: 'a.ts', text: US + code }).tree.text.includes('MARK');

  test.each([
    'function f() {\n  MARK;\n}',
    'export async function f<T>(\n  a: T,\n): Promise<T> {\n  if (a) {\n    MARK;\n  }\n}',
    'export const f = (a) => {\r\n  MARK;\r\n};',
    'const log = createDebug();\nfunction f() {\n  MARK;\n}\nfunction g() {\n  log(1);\n}',
  ])('is left out of %j', (code) => expect(isParsed(code)).toBe(false));

  test.each([
    ['with a use', 'function f() {\n  debug(MARK);\n}'],
    ['with a regular expression', 'function f() {\n  MARK(/{/);\n}'],
    ['that only looks like one', 'const text = `\nfunction f() {\n  MARK;\n}`;'],
    ['that ends on an indented line', 'function f() {\n  }\nvar MARK;\n  function g() {\n}'],
  ])('%s is parsed', (_name, code) => expect(isParsed(code)).toBe(true));
});

test.each([
  ['a call after an idle function', 'function f() {\n  debug(a);\n}', ['6 f: a']],
  ['a printer', 'const log = createDebug();\nfunction f() {\n  log(a);\n}', ['7 f: a']],
  [
    'a long chain of constants',
    'function f() {\n  p6(a);\n}\nconst p6 = p5, p5 = p4, p4 = p3, p3 = p2, p2 = p1, p1 = debug;',
    ['6 f: a'],
  ],
  ['a destructured method', 'const { once: o } = debug;\nfunction f() {\n  o(a);\n}', ['7 f: a']],
  ['a name with an escape', 'function f() {\n  \\u0064ebug(a);\n}', ['6 f: a']],
  [
    'a require inside a function',
    "function f() {\n  const { debug: d } = require('whereami-ts');\n  d(a);\n}",
    ['7 f: a'],
  ],
  [
    'an argument with a body',
    "debug(() => {\n  g('a  b');\n});",
    ["5 <module>: () => { g('a  b'); }"],
  ],
  [
    'a variable that a function assigns',
    'let log = debug;\nfunction f() {\n  log = other;\n}\nlog(a);\ndebug(b);',
    ['10 <module>: b'],
  ],
])('%s is labelled as in a whole parse', (_name, code, expected) => {
  expect(labelsOf(US + IDLE + code)).toEqual(expected);
});
