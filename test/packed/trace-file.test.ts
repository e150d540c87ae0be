import { expect, test } from 'vitest';
import { chartOf } from '../support/devtools.ts';
import { project } from '../support/project.ts';

const run = (code, file = 'trace.json') => {
  const place = project({
    'main.mjs': `import { traced } from 'whereami-ts';\nimport { setTimeout as sleep } from 'node:timers/promises';\n${code}`,
  });
  return {
    place,
    ...place.attempt([process.execPath, 'main.mjs'], { env: { WHEREAMI_TRACE_FILE: file } }),
  };
};

test.each([
  ['a kill', "process.kill(process.pid, 'SIGKILL')"],
  ['an exit', 'process.exit(1)'],
])('after %s, DevTools shows the finished calls and the open ones', async (_title, crash) => {
  const { place, status } = run(`
    const load = traced(async (wait) => { await sleep(wait); });
    const die = traced((why) => ${crash});
    const main = traced(async () => { load(60_000); await load(20); die('é'); });
    await main();`);
  expect(status).not.toBe(0);
  const chart = await chartOf(place.read('trace.json'));
  expect(chart.map(({ name }) => name)).toEqual([
    'main (unfinished)',
    'load (unfinished)',
    'load',
    'die (unfinished)',
  ]);
  expect(chart[2].milliseconds).toBeGreaterThan(18);
  expect(chart[3].args).toEqual({ why: "'é'", 'called at': 'main.mjs:6' });
});

test('a file that cannot be written is said once, and the program goes on', () => {
  const { stderr, status } = run('const f = traced(() => 1); f(); f();', 'missing/trace.json');
  expect([
    status,
    stderr.match(/cannot write the trace file/g).length,
    stderr.match(/←/g).length,
  ]).toEqual([0, 1, 2]);
});
