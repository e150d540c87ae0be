import { expect, test } from 'vitest';
import { debugLines, GLOBAL_APP, GLOBAL_APP_LINES, LOAD_GLOBALS } from '../support/global-app.ts';
import { printed, project } from '../support/project.ts';
import { withType } from '../support/runners.ts';
import { bun, deno, nodes } from './binaries.ts';

const RUNTIMES = [...nodes, ['Bun', bun], ['Deno', deno]];

test.each(RUNTIMES)('%s labels the globals, and prints once at each site', (_name, command) => {
  const place = project({ ...GLOBAL_APP, 'main.ts': LOAD_GLOBALS + GLOBAL_APP['main.ts'] });
  const lines = printed(withType(place, 'module'), [command, 'main.ts']);
  expect(debugLines(lines)).toEqual(GLOBAL_APP_LINES);
});

test.each(RUNTIMES)('%s shows callers that are right or unknown', (name, command) => {
  const code = `import { createDebug } from 'whereami-ts';
    const print = createDebug({ stack: Infinity });
    function inner(): void { print(); }
    function outer(): void { inner(); }
    function tail(): void { return outer(); }
    tail();`;
  const place = withType(project({ 'main.ts': code }), 'module');
  const callers = printed(place, [command, 'main.ts'])[0].match(/(?<=called from ).*?(?= \/|$)/g);
  const further = name === 'Bun' ? ['<unknown>'] : ['main.ts:5 tail()', 'main.ts:6 <module>()'];
  expect(callers).toEqual(['main.ts:4 outer()', ...further]);
});

test("Bun's fake timers move neither clock", () => {
  const code = `import { jest, test } from 'bun:test';
    import { createDebug } from 'whereami-ts';
    test('prints', () => {
      jest.useFakeTimers({ now: 0 });
      const print = createDebug({ time: true, layout: 'json' });
      print.format();
      jest.advanceTimersByTime(1e9);
      Bun.sleepSync(20);
      console.log(print.format());
    });`;
  const before = Date.now();
  const { stdout } = project({ 'a.test.ts': code }).run([bun, 'test']);
  const { time, elapsed } = JSON.parse(/^\{.*/m.exec(stdout)[0]);
  expect([Date.parse(time) >= before, elapsed > 15, elapsed < 1e6]).toEqual([true, true, true]);
});
