import { expect, test } from 'vitest';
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

test('begin and end events nest and keep their order within each thread id', () => {
  const { place } = run(`
    const leaf = traced(async (wait) => { await sleep(wait); });
    const slow = traced(async () => { await sleep(8); }, { minDuration: 2 });
    const branch = traced(async (wait) => { leaf(wait * 3); await Promise.all([leaf(wait), slow(), leaf(1)]); });
    await Promise.all([branch(9), branch(2), branch(5)]);`);
  const events = JSON.parse(place.read('trace.json'));
  const lanes = new Map();
  for (const { name, ph, ts, pid, tid } of events) {
    const lane = lanes.get(tid) ?? lanes.set(tid, { open: [], last: 0 }).get(tid);
    expect([typeof pid, ts >= lane.last]).toEqual(['number', true]);
    lane.last = ts;
    if (ph === 'B') lane.open.push(name);
    else expect([ph, name]).toEqual(['E', lane.open.pop()]);
  }
  expect([...lanes.values()].flatMap(({ open }) => open)).toEqual([]);
  expect(events.filter(({ ph, args }) => ph === 'B' && !args.continued)).toHaveLength(15);
  expect(events[0]).toMatchObject({
    name: 'branch',
    args: { wait: '9', 'called at': 'main.mjs:7' },
  });
});

test('the file is whole JSON even after a kill', () => {
  const { place, signal } = run(
    "const die = traced((why) => process.kill(process.pid, 'SIGKILL')); die('é');",
  );
  expect(signal).toBe('SIGKILL');
  expect(JSON.parse(place.read('trace.json'))).toMatchObject([{ ph: 'B', name: 'die' }]);
});

test('a file that cannot be written is said once, and the program goes on', () => {
  const { stderr, status } = run('const f = traced(() => 1); f(); f();', 'missing/trace.json');
  expect([
    status,
    stderr.match(/cannot write the trace file/g).length,
    stderr.match(/←/g).length,
  ]).toEqual([0, 1, 2]);
});
