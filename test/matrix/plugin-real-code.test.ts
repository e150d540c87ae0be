// Installed packages are copied into a project, given a `debug` call in each function, and built with
// and without the plugin.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@babel/parser';
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import MagicString from 'magic-string';
import { describe, expect, test } from 'vitest';
import { positionAt } from '../../src/shared/position.ts';
import { BUNDLERS } from '../support/bundlers.ts';
import { project } from '../support/project.ts';
import { babelNodes } from '../support/real-code.ts';
import { node, withType } from '../support/runners.ts';

/** Modern modules, classes with cyclic imports, TypeScript, and one large file in an old style. */
const PACKAGES = {
  devalue: ['devalue/src', /(?<!test)\.js$/],
  zod: ['zod/v3', /\.js$/],
  codec: ['@jridgewell/sourcemap-codec/src', /\.ts$/],
  acorn: ['acorn/dist', /^acorn\.mjs$/],
};

const MAIN = `import './places.ts';
import { parse } from './acorn/acorn.mjs';
import { decode, encode } from './codec/sourcemap-codec.ts';
import * as devalue from './devalue/index.js';
import { z } from './zod/index.js';
const value = { when: new Date(0), tags: new Set(['a']), size: 10n };
const user = z.object({ name: z.string().min(2), ages: z.array(z.number().int()) });
console.log(JSON.stringify([
  parse('class A { #b = 1; async *c({ d = 2 }) { yield 1, /e+/u.test(\`\${d}\`); } }', { ecmaVersion: 2022 }),
  encode(decode('AAAA,IAAM;AACA,gBAAgB')),
  devalue.uneval(devalue.parse(devalue.stringify(value))),
  user.safeParse({ name: 'x', ages: [1, 2.5] }),
]));`;

const PLACES = `import { configure } from 'whereami-ts';
const seen = new Set();
globalThis.mark = (text) => text;
configure({ layout: 'line', output: (text) => seen.has(text) || (seen.add(text), console.error(text)) });`;

/** Each function starts with a call of three lines, and then a mark that spells the call's place. */
function withCalls(name, text) {
  const code = new MagicString(text);
  const tree = parse(text, { sourceType: 'module', plugins: ['typescript'] });
  for (const { params, body } of babelNodes(tree.program)) {
    if (params && body?.type === 'BlockStatement')
      code.appendLeft(body.start + 1, " whereDebug(mark('CALL'),\n  0\n); mark('MARK');");
  }
  const lines = `import { debug as whereDebug } from 'whereami-ts';\n${code}`.split('\n');
  const fill = (line, index) =>
    line.replace(/'(CALL|MARK)'/g, (_, kind) => `'${kind} ${name}:${index + 1}'`);
  return lines.map(fill).join('\n');
}

const files = { 'main.ts': MAIN, 'places.ts': PLACES };
for (const [name, [folder, pattern]] of Object.entries(PACKAGES)) {
  const from = join('node_modules', folder);
  for (const file of readdirSync(from, { recursive: true }).filter((each) => pattern.test(each))) {
    const path = `${name}/${file.replaceAll('\\', '/')}`;
    files[path] = withCalls(path, readFileSync(join(from, file), 'utf8'));
  }
}
// This package's imports leave the ending out, which only some of the bundlers allow.
for (const name of Object.keys(files).filter((each) => each.startsWith('codec/')))
  files[name] = files[name].replace(/(from '\.\/[\w-]+)'/g, "$1.ts'");

/** The marks in a bundle, and those of them that its map doesn't lead to in the file as written. */
function checkMarks(place) {
  const bundle = { text: place.read('dist/out.js') };
  const map = new TraceMap(place.read('dist/out.js.map'));
  const marks = [...bundle.text.matchAll(/["'`]MARK (\S+):(\d+)["'`]/g)];
  const misplaced = marks.filter(({ index, 1: file, 2: line }) => {
    const at = positionAt(bundle, index);
    const found = originalPositionFor(map, { line: at.line, column: at.column - 1 });
    const written = files[file].split('\n')[found.line - 1]?.slice(found.column);
    return !(
      found.source?.endsWith(file) &&
      found.line === Number(line) &&
      written.startsWith(`'MARK ${file}:${line}'`) &&
      sourceContentFor(map, found.source) === files[file]
    );
  });
  return { count: marks.length, misplaced: misplaced.slice(0, 5).map(([text]) => text) };
}

describe.each(Object.entries(BUNDLERS))('%s', (name, build) => {
  // Even without the plugin, webpack's minifier maps a function that it inlines to the call.
  const more = name === 'webpack' ? { optimization: { minimize: false } } : {};

  async function built(options) {
    const place = withType(project(files), 'module');
    await build(place, options, { sourcemap: true, ...more });
    const { stdout, stderr, status } = place.attempt([node, 'dist/out.js']);
    expect(status, stderr.slice(-1000)).toBe(0);
    const calls = stderr.split('\n').filter((line) => line.includes("'CALL "));
    return { stdout, calls, ...checkMarks(place) };
  }
  let building;
  const without = () => (building ??= built(null));

  test.each([false, true])('behaves the same and maps every mark (strip: %s)', async (strip) => {
    const plain = await without();
    const { stdout, calls, count, misplaced } = await built({ strip });
    expect(stdout).toBe(plain.stdout);
    expect(misplaced).toEqual([]);
    expect(count).toBeGreaterThan(600);
    const isRight = (line) => /^debug info at (\S+) .* mark\('CALL \1'\) = 'CALL \1'/.test(line);
    expect(calls.filter((line) => !isRight(line)).slice(0, 5)).toEqual([]);
    if (strip) expect(calls).toEqual([]);
    else expect(calls.length).toBeGreaterThan(200);
  });
});
