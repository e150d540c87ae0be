import { expect, test } from 'vitest';
import { project, tool } from '../support/project.ts';
import { withType } from '../support/runners.ts';

/** The process must also end by itself, with its pool idle. */
function outputOf(code, options = {}) {
  const place = project({
    'main.ts': `import { parallel, runInWorker } from 'whereami-ts/pickle';\n${code}`,
  });
  return withType(place, 'module', options).run([tool('tsx'), 'main.ts']).stdout;
}

test('a closure runs in another thread, on copies, and its result comes back as its class', () => {
  const code = `import threads from 'node:worker_threads';
    class Point { constructor(public x: number) {} }
    const seen: number[] = [], scale = 3;
    const result = await runInWorker((x: number) => { seen.push(x); return [new Point(x * scale), threads.isMainThread] as const; }, 2);
    const fib = parallel(async (n: number): Promise<number> => (n < 2 ? n : (await fib(n - 1)) + (await fib(n - 2))));
    console.log(result, result[0] instanceof Point, seen, await Promise.all([fib(10), fib(11), fib(12)]));`;
  expect(outputOf(code)).toBe('[ Point { x: 6 }, false ] true [] [ 55, 89, 144 ]\n');
});

test.each([false, true])(
  'a decorated method gets its instance (experimental: %s)',
  (experimentalDecorators) => {
    const code = `import threads from 'node:worker_threads';
    class Sums { base = 10; twice(n: number) { return 2 * n; } @parallel async total(n: number) { return [this.base + this.twice(n), threads.isMainThread]; } }
    console.log(await new Sums().total(1));`;
    expect(outputOf(code, { experimentalDecorators })).toBe('[ 12, false ]\n');
  },
);

test('errors come back as errors, and a crash rejects only its call', () => {
  const code = `class Refused extends RangeError { limit = 3; }
    function check() { throw new Refused('too many'); }
    async function main() { await runInWorker(() => check()); }
    const error = await main().catch((caught) => caught);
    console.log(error instanceof Refused, error.limit, /at check \\(pickled:.*main.ts@3:/.test(error.stack), /at async main /.test(error.stack));
    const jobs = [
      () => process.exit(7),
      () => new Promise(() => setTimeout(() => { throw new Error('late'); })),
      () => { throw Object.assign(new TypeError('odd'), { held: Promise.resolve() }); },
      () => new WeakSet(),
      () => 'alive',
    ];
    for (const job of jobs) console.log(await runInWorker(job as () => unknown).catch((caught) => \`\${caught.code ?? caught.name} \${caught.message.split(/[.:] /)[0]}\`));`;
  expect(outputOf(code).split('\n')).toEqual([
    'true 3 true true',
    'WORKER_CRASHED The worker crashed (process.exit(7))',
    'WORKER_CRASHED The worker crashed (late)',
    'TypeError odd',
    'CANNOT_PICKLE Cannot pickle result',
    'alive',
    '',
  ]);
});

test('importing the main entry loads none of this', () => {
  const code =
    "require('whereami-ts'); console.log(Object.keys(require.cache).some((file) => require('fs').readFileSync(file, 'utf8').includes('hmac' + '-')));";
  expect(project({ 'main.cjs': code }).run([process.execPath, 'main.cjs']).stdout).toBe('false\n');
});

test('each call has its own copy of a class and of its variables', () => {
  const code = `let rate = 1;
    class Price { static calls = 0; static next() { return [++Price.calls, rate]; } }
    for (; rate < 3; rate++) console.log(await runInWorker(() => Price.next()));`;
  expect(outputOf(code)).toBe('[ 1, 1 ]\n[ 1, 2 ]\n');
});

test('it works under Jest, with coverage', () => {
  const place = project({
    'package.json': {},
    'add.js': 'exports.add = (a) => (b) => a + b;',
    'add.test.js': `const { runInWorker } = require('whereami-ts/pickle');
      test('adds', async () => expect(await runInWorker(require('./add.js').add(1), 2)).toBe(3));`,
  });
  expect(place.run([tool('jest'), '--coverage']).stderr).toContain('1 passed');
});

test("a thread follows the caller's settings at each call, and keeps none", () => {
  const code = `import { readdirSync, readFileSync } from 'node:fs';
    import { configure, debug, traced } from 'whereami-ts';
    const login = traced(function login(user: object, password: string, accessToken: string) { return 'welcome'; });
    const lines: string[] = [];
    const output = (text: string) => lines.push(text);
    async function show(options: object, job = () => runInWorker(login, { a: { b: 1 } }, 'one', 'two')) {
      configure(options);
      const pending = job().catch(() => {});
      configure({ redact: undefined, depth: undefined, layout: undefined, enabled: undefined, color: undefined, traceFile: undefined });
      await pending;
      console.log(JSON.stringify(lines.splice(0).map((line) => line.replace(/ at .*| \\([\\d.]+ ms\\)/, ''))));
    }
    await show({ output, redact: ['password', /token/i], depth: 0, traceFile: 'trace.json' });
    await show({ enabled: false });
    await show({}, () => runInWorker(() => (configure({ enabled: false }), '')));
    await show({});
    await show({ layout: 'json' });
    await show({ color: true });
    await show({ layout: 'json' }, () => runInWorker(() => { for (let n = 0; n < 500; n++) debug(n); return process.exit(1); }));
    console.log(JSON.stringify(readdirSync('.').filter((name) => name.startsWith('trace.')).flatMap((name) => JSON.parse(readFileSync(name, 'utf8')))));`;
  const [hidden, off, , plain, json, colored, crashed, events] = outputOf(code)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(hidden).toEqual([
    '→ login(user = { a: [Object] }, password = [redacted], accessToken = [redacted])',
    "← login = 'welcome'",
  ]);
  expect(off).toEqual([]);
  expect(plain[0]).toBe("→ login(user = { a: { b: 1 } }, password = 'one', accessToken = 'two')");
  expect(json.map((line) => JSON.parse(line).event)).toEqual(['call', 'return']);
  expect(colored[0]).toContain('\x1b[');
  expect(crashed.map((line) => Number(JSON.parse(line).values[0].value))).toEqual([
    ...Array(500).keys(),
  ]);
  expect(events).toMatchObject([{ name: 'login', args: { password: '[redacted]' } }]);
});
