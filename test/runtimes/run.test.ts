import { describe, expect, test } from 'vitest';
import { npmCommand } from '../../scripts/commands.js';
import { project, tool } from '../support/project.ts';
import { countOf, proveNativeRethrows, proveRun, watched } from '../support/run.ts';
import { proveNodeTest } from '../support/run-tests.ts';
import { direct } from '../support/runners.ts';
import { bun, deno, nodes } from './binaries.ts';

proveRun(
  nodes.flatMap(([name, node]) => [
    [`${name}, stripping types`, direct('module', node, 'main.ts')],
    [`${name}, under tsx`, direct('module', node, tool('tsx').at(-1), 'main.ts')],
  ]),
);

describe.each(nodes)('%s', (_name, node) => {
  proveNodeTest(node);
  proveNativeRethrows(node);
});

describe.each([
  ['Bun', [bun]],
  ['Deno', deno],
  ['Deno', [deno[0], 'run']],
])('%s', (name, command) => {
  const files = { 'main.js': "console.log('ran'); globalThis.process.exit(3);" };

  test('is named once, and the command runs as it would', () => {
    const { stdout, stderr, status } = watched(
      project(files),
      ['--console', '--at', 'main.js:1'],
      [command, 'main.js'],
    );
    expect([stdout, status]).toEqual(['ran\n', 3]);
    expect(stderr).toMatch(
      new RegExp(`^whereami: ${name} has no in-process inspector.*on Node\n$`),
    );
  });

  test('is found behind an npm script', () => {
    const scripts = { start: [...command, 'main.js'].join(' ') };
    const place = project({ ...files, 'package.json': { scripts } });
    const { stdout, stderr } = watched(place, [], [npmCommand(), 'start', '--silent']);
    expect([stdout, countOf(stderr, `${name} has no`)]).toEqual(['ran\n', 1]);
  });
});

test.each([
  ['Bun', [bun]],
  ['Deno', deno],
])('on %s, the entry points say once that they do nothing', (name, command) => {
  const main = "import 'whereami-ts/crash'; import 'whereami-ts/console'; console.log('ran');";
  const { stdout, stderr } = project({ 'main.mjs': main }).run([command, 'main.mjs']);
  expect([stdout, countOf(stderr, `${name} has no in-process inspector`)]).toEqual(['ran\n', 1]);
});
