import { describe, expect, test } from 'vitest';
import { proveLineCases } from '../support/lines-cases.ts';
import { proveLines, traceIn } from '../support/lines.ts';
import { project, tool } from '../support/project.ts';
import { direct } from '../support/runners.ts';
import { bun, deno, nodes } from './binaries.ts';

describe.each(nodes)('%s', (_name, node) => {
  proveLineCases(node);
  proveLines([['tsx', direct('module', node, tool('tsx').at(-1), 'main.ts')]]);
});

test.each(nodes)('%s shows the lines of a file whose types it strips', (_name, node) => {
  const main =
    "import { traced } from 'whereami-ts';\ntraced((n: number): number => {\n  const half: number = n / 2;\n  return half;\n}, { lines: true })(4);";
  const { stderr } = project({ 'main.mts': main }).run([node, 'main.mts']);
  expect(traceIn(stderr)).toContain(
    '  3 | const half: number = n / 2;\n    |   half = 2\n  4 | return half;\n',
  );
});

test.each([
  ['Bun', [bun]],
  ['Deno', deno],
])('%s traces without lines, and says why once', (name, command) => {
  const main =
    "import { traced } from 'whereami-ts'; const half = traced((n) => n / 2, { lines: true }); half(2); half(4);";
  const trace = traceIn(project({ 'main.mjs': main }).run([command, 'main.mjs']).stderr).split(
    '\n',
  );
  expect(trace).toHaveLength(5);
  expect(trace[1]).toMatch(
    new RegExp(
      `whereami: no lines for .*, because ${name} has no in-process inspector.*; run this code on Node$`,
    ),
  );
});
