// The package must know its own frames however it was built, renamed or bundled.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { minify_sync } from 'terser';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installedPackage, lineOf, project, tool } from '../support/project.ts';
import { bundled, direct, node, withType } from '../support/runners.ts';

const SOURCE = readFileSync('fixtures/wrapped.ts', 'utf8');
const CALLEES = { traced: 'shown', patched: 'cart.add', wraps: 'wrapped', withSignature: 'signed' };
const LABELS = ['tea', 'jam + 1'];

const callerOf = (name) => `main main.ts:${lineOf(SOURCE, `// ${name}\n`)}`;

function fromSource(place) {
  const entry = (name) => [resolve(`src/entries/${name}.ts`)];
  const paths = { 'whereami-ts': entry('index'), 'whereami-ts/patch': entry('patch') };
  withType(place, 'module', { paths });
  return [tool('tsx'), 'main.ts'];
}

const installed = direct('module', tool('tsx'), 'main.ts');

function copyPackageInto(place) {
  const copy = place.path('node_modules/whereami-ts');
  cpSync(installedPackage(), copy, { recursive: true });
  return copy;
}

function mangled(place) {
  const dist = join(copyPackageInto(place), 'dist');
  for (const name of readdirSync(dist, { recursive: true })) {
    const file = join(dist, name);
    if (name.endsWith('.map')) rmSync(file);
    // The parser is minified already, and is by far the slowest to minify again.
    if (!name.endsWith('.js') || name.endsWith('parser.js')) continue;
    writeFileSync(file, minify_sync(readFileSync(file, 'utf8'), { toplevel: true }).code);
  }
  return installed(place);
}

/** The bundle runs with no copy of the package in any folder above it. */
const bundledIn = (options) => (place) => {
  copyPackageInto(place);
  const command = bundled(options)(place);
  rmSync(place.path('node_modules'), { recursive: true });
  expect(place.attempt([node, '-e', "require.resolve('whereami-ts')"]).stderr).toContain(
    'MODULE_NOT_FOUND',
  );
  return command;
};

/** Runs the fixture once for the tests of the enclosing `describe`. */
function answersOf(prepare, parent) {
  const answers = {};
  let place;
  beforeAll(() => {
    place = project({ 'main.ts': SOURCE }, parent);
    Object.assign(answers, JSON.parse(place.run(prepare(place)).stdout));
  });
  afterAll(() => rmSync(place.folder, { recursive: true }));
  return answers;
}

describe.for([
  ['run from src/', fromSource, tmpdir()],
  ['installed', installed],
  ['minified with new names and no maps', mangled],
  ['bundled in and minified, with a map', bundledIn({}), tmpdir()],
])('%s', ([, prepare, parent]) => {
  const answers = answersOf(prepare, parent);

  test.each(Object.entries(CALLEES))('through %s a function sees its caller', (name, callee) => {
    expect(answers[name]).toEqual({ labels: LABELS, callee, caller: callerOf(name) });
  });

  test('through callWith it sees its caller, but no labels', () => {
    expect(answers.callWith).toEqual({ labels: null, callee: null, caller: callerOf('callWith') });
  });
});

describe('bundled in, without a map', () => {
  const answers = answersOf(bundledIn({ minify: false, sourcemap: false }), tmpdir());

  test.each(Object.entries(CALLEES))('through %s a function sees its caller', (name, callee) => {
    const caller = expect.stringMatching(/^main main\.js:\d+$/);
    expect(answers[name]).toEqual({ labels: LABELS, callee, caller });
  });
});
