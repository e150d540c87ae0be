// The mocks that reach into Node itself, and so are tried on each of its versions.
import { describe, expect, test } from 'vitest';
import { printed, project } from './project.ts';
import { withPackages } from './terminal.ts';

const REPLACE_ALL = `let calls = 0;
for (const key of Object.keys(fs).filter((name) => name.endsWith('Sync'))) {
  const original = fs[key];
  fs[key] = (...values) => (calls++, original(...values));
}`;
const NO_CALLS = "if (calls > 0) throw new Error('a spy was called');";
const SPY =
  "const spies = ['readFileSync', 'statSync', 'writeSync', 'openSync'].map((key) => require('node:test').mock.method(fs, key));";

/** Code for before and after the package is loaded, and for the end. */
const CASES = [
  ['all of fs replaced before the import', REPLACE_ALL, 'calls = 0;', NO_CALLS],
  ['all of fs replaced after the import', '', REPLACE_ALL, NO_CALLS],
  [
    "node:test's spies and timers",
    `${SPY} require('node:test').mock.timers.enable();`,
    'spies.forEach((spy) => spy.mock.resetCalls());',
    `const calls = spies.flatMap((spy) => spy.mock.calls).length; ${NO_CALLS}`,
  ],
  ['mock-fs', '', "const mock = require('mock-fs'); mock({});", 'mock.restore();'],
  [
    'a cleared require.cache',
    '',
    'for (const key in require.cache) delete require.cache[key];',
    "if (Object.keys(require.cache).length > 0) throw new Error('a module was loaded');",
  ],
];

/** `nodes` holds rows of a name and an executable. */
export function proveMocks(nodes) {
  describe.each(nodes)('%s', (name, node) => {
    // mock-fs itself fails to load on Node 26.
    const cases = CASES.filter(([title]) => title !== 'mock-fs' || name !== 'Node 26');
    test.each(cases)('with %s', (_case, before, after, end) => {
      const code = `const fs = require('node:fs'); ${before}
        const { configure, debug, traced } = require('whereami-ts'); ${after}
        const k = 1; debug(k);
        configure({ traceFile: 'trace.json', color: true }); traced(function twice(n) {})(k); debug(k);
        ${end}`;
      const place = withPackages(project({ 'main.cjs': code }), 'mock-fs');
      const lines = printed(place, [node, '--disallow-code-generation-from-strings', 'main.cjs']);
      expect(lines.join('\n')).toMatch(/^debug info at main\.cjs:\d+.* k = 1$/m);
      expect(JSON.parse(place.read('trace.json'))[0]).toMatchObject({ name: 'twice' });
    });
  });
}
