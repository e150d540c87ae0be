import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeCall } from '../../src/callsite/site.ts';
import { positionAt } from '../../src/shared/position.ts';
import { callAt, callsNamedIn, nameOffset } from '../../src/syntax/find-call.ts';
import { enclosingName } from '../../src/syntax/function-name.ts';
import { parse } from '../../src/syntax/parse.ts';
import { parseForLine } from '../../src/syntax/partial-tree.ts';

const describeAt = (tree, offset) => {
  const call = callAt(tree, offset);
  return call && { function: enclosingName(call), call: describeCall(call) };
};

/** Compares the calls at these offsets, and returns how many were read from a partial tree. */
function countPartial(file, text, offsets) {
  const whole = parse({ file, text });
  return offsets.filter((offset) => {
    const source = { file, text };
    const tree = parseForLine(source, positionAt(source, offset).line);
    expect(describeAt(tree, offset), `offset ${offset}`).toEqual(describeAt(whole, offset));
    return tree.text !== text;
  }).length;
}

test.each(['node_modules/zod/src/v3/types.ts', 'node_modules/decimal.js/decimal.js'])(
  'a call in %s means the same in a partial tree as in the whole',
  (file) => {
    const text = readFileSync(file, 'utf8');
    const offsets = callsNamedIn(parse({ file, text }), 0, Infinity).map(nameOffset);
    const sample = offsets.filter((_, index) => index % Math.ceil(offsets.length / 25) === 0);
    expect(countPartial(file, text, sample)).toBeGreaterThan(sample.length / 10);
  },
);

test('declarations and assignments far from the call count', () => {
  const filler = (name) =>
    Array.from(
      { length: 400 },
      (_, index) => `function ${name}${index}(x) {\n  return x;\n}\n`,
    ).join('');
  const text = [
    "import { traced as shown } from 'whereami-ts';\nconst wrap = shown;\nfunction first() {}\nlet second = first;\n",
    'const named = wrap((a, b) => {\n  /*1*/first(a, b);\n  b = 1;\n  /*2*/second();\n  /*3*/third.call(null, a);\n});\n',
    'function third() {}\nfunction later() {\n  void 0;\n  second = third;\n}\n',
  ].reduce((all, part, index) => all + filler(`f${index}_`) + part);
  const offsets = [1, 2, 3].map((mark) => text.indexOf(`/*${mark}*/`) + 5);
  expect(countPartial('a.ts', text, offsets)).toBe(3);
  expect(offsets.map((offset) => describeAt(parse({ file: 'a.ts', text }), offset))).toMatchObject([
    {
      function: 'named',
      call: { target: 'first', arguments: [{ parameter: 0 }, { parameter: undefined }] },
    },
    { call: { target: undefined } },
    { call: { target: 'third', callee: 'third' } },
  ]);
});
