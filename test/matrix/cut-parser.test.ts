import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import typescript from 'typescript';
import { expect, test } from 'vitest';
import { realSources } from '../support/real-code.ts';

const cut = createRequire(import.meta.url)('../../dist/code/parser.js');
const sources = realSources();

function outline(compiler, { file, text }) {
  const options = { languageVersion: 99, jsDocParsingMode: typescript.JSDocParsingMode.ParseNone };
  const tree = compiler.createSourceFile(file, text, options, true);
  const rows = tree.parseDiagnostics.map(({ start }) => start);
  const visit = (node) => {
    rows.push(node.kind, node.pos, node.end, node.flags, node.escapedText ?? node.text);
    compiler.forEachChild(node, visit);
  };
  visit(tree);
  return rows.join();
}

const own = ['src', 'fixtures'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => ({ file, text: readFileSync(`${folder}/${file}`, 'utf8') })),
);

test('the cut parser gives the trees of the full compiler', () => {
  const declarations = [
    'typescript/lib/typescript.d.ts',
    '@types/node/fs.d.ts',
    'fast-check/lib/fast-check.d.ts',
  ].map((file) => ({
    file,
    text: readFileSync(`node_modules/${file}`, 'utf8'),
  }));
  // A module is parsed a second time where a top-level `await` looks like a call.
  const reparsed = {
    file: 'await.ts',
    text: 'export {};\nawait (a);\n/** @type {b} */ let c = /(?<d>[e])/v;',
  };
  for (const source of [...sources, ...own, ...declarations, reparsed]) {
    expect(outline(cut, source) === outline(typescript, source), source.file).toBe(true);
  }
});

test('also for damaged text, which takes the paths that recover from errors', () => {
  const debris = fc.constantFrom(
    '',
    '<',
    '/',
    '`',
    '@',
    '#',
    '{',
    ')',
    '\\u',
    '0_',
    '?',
    '/** @type',
    'await ',
    '<a>',
    '=>',
    'class ',
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...own),
      fc.nat(),
      fc.nat(40),
      debris,
      fc.constantFrom('a.ts', 'a.tsx', 'a.js'),
      ({ text }, seed, length, inserted, file) => {
        const at = seed % text.length;
        const source = { file, text: text.slice(0, at) + inserted + text.slice(at + length) };
        return outline(cut, source) === outline(typescript, source);
      },
    ),
    { seed: 2, numRuns: 600 },
  );
});
