import { readFileSync } from 'node:fs';
import { parse as parseWithBabel } from '@babel/parser';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { callAt } from '../../src/syntax/find-call.ts';
import { parseAround } from '../../src/syntax/excerpts.ts';
import { functionNameAt } from '../../src/syntax/function-name.ts';
import { labelOf } from '../../src/syntax/label.ts';
import { isMinifiedAt } from '../../src/syntax/minified.ts';
import { parse } from '../../src/syntax/parse.ts';
import { babelNodes, realSources } from '../support/real-code.ts';
const sources = realSources();

test('every call in real packages has the arguments that Babel reads', () => {
  let count = 0;
  for (const source of sources) {
    const { text, file } = source;
    const plugins = file.endsWith('.ts') ? ['typescript'] : [];
    const babel = parseWithBabel(text, {
      sourceType: 'unambiguous',
      plugins,
      createParenthesizedExpressions: true,
    });
    const code = text.split('');
    for (const { start, end } of babel.comments) code.fill(' ', start, end);
    const squeeze = (words) => words.replace(/\s|\\n/g, '');
    for (const call of babelNodes(babel.program)) {
      if (!/^(Optional)?CallExpression$/.test(call.type)) continue;
      const parenthesis = code.indexOf('(', call.typeParameters?.end ?? call.callee.end);
      const labels = callAt(parse(source), parenthesis).arguments.map(labelOf);
      const expected = call.arguments.map(({ start, end }) => code.slice(start, end).join(''));
      expect(labels.map(squeeze), `${file}:${call.loc.start.line}`).toEqual(expected.map(squeeze));
      expect(labels.join('')).not.toContain('\n');
      count++;
    }
  }
  expect(count).toBeGreaterThan(8000);
});

test('no line of real source counts as minified, and real minified files do', () => {
  for (const source of sources.filter(({ text }) => text.length < 40_000)) {
    for (const { index, 0: line } of source.text.matchAll(/.+/g)) {
      expect(isMinifiedAt(parse(source), index), line).toBe(false);
    }
  }
  const file = 'node_modules/error-stack-parser/dist/error-stack-parser.min.js';
  const text = readFileSync(file, 'utf8');
  expect(isMinifiedAt(parse({ file, text }), 10)).toBe(true);
});

test('an excerpt of a large file names every place as the whole file does', () => {
  let excerpts = 0;
  for (const { file, text } of sources.filter((source) => source.text.length > 50_000)) {
    const whole = parse({ file, text });
    for (const offset of fc.sample(fc.nat(text.length - 1), { seed: 6, numRuns: 40 })) {
      const around = parseAround({ file, text }, offset);
      expect(functionNameAt(around.tree, around.offset), `${file}@${offset}`).toBe(
        functionNameAt(whole, offset),
      );
      if (around.tree.end < text.length) excerpts++;
    }
  }
  expect(excerpts).toBeGreaterThan(100);
});
