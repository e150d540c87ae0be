import { expect, test } from 'vitest';
import { project, tool } from '../support/project.ts';
import { bundled, direct, withType } from '../support/runners.ts';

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

test("an imported primitive is the receiver's, and a copied one the sender's", () => {
  const place = project({
    'main.mjs': `import threads, { isMainThread, parentPort } from 'node:worker_threads';
      import { createRequire } from 'node:module';
      import { dumps, loads, runInWorker } from 'whereami-ts/pickle';
      import { own } from './own.mjs';
      const require = createRequire(import.meta.url);
      const { threadId } = require('node:worker_threads');
      const copied = threads.isMainThread;
      const job = () => [isMainThread, parentPort === null, threadId === 0, copied, own];
      console.log(await runInWorker(job), (await loads(dumps(job), { trusted: true }))());`,
    'own.mjs': 'export const own = 1;',
  });
  expect(place.run([process.execPath, 'main.mjs']).stdout).toBe(
    '[ false, false, false, true, 1 ] [ true, true, true, true, 1 ]\n',
  );
});

test.each([
  [['--conditions=development'], {}],
  [['-C', 'development'], {}],
  [[], { NODE_OPTIONS: '--conditions development' }],
])("each call sees the caller's environment, arguments and conditions: %j %j", (flags, env) => {
  const place = project({
    'node_modules/modes/package.json': {
      exports: { development: './development.js', default: './production.js' },
    },
    'node_modules/modes/development.js': "exports.mode = 'development';",
    'node_modules/modes/production.js': "exports.mode = 'production';",
    'main.mjs': `import { mode } from 'modes';
      import { env } from 'node:process';
      import { runInWorker } from 'whereami-ts/pickle';
      const look = () => runInWorker(() => [mode, process.env.STAGE, env.LEFT, ...process.argv.slice(2)].join());
      console.log(await look());
      process.env.STAGE = 'first';
      const pending = look();
      delete process.env.STAGE;
      console.log(await pending);
      await runInWorker(() => { env.LEFT = 'over'; process.env = { STAGE: 'own' }; process.argv.push('more'); });
      console.log(await look(), process.env.LEFT);`,
  });
  expect(place.run([process.execPath, ...flags, 'main.mjs', 'one'], { env }).stdout).toBe(
    'development,,,one\ndevelopment,first,,one\ndevelopment,,,one undefined\n',
  );
});

test('built-ins travel that are promisified, or behind a getter', () => {
  const code = `import { execFile } from 'node:child_process';
    import { createRequire } from 'node:module';
    const require = createRequire(import.meta.url);
    await runInWorker(() => 0);
    const fs = require('node:fs'), util = require('node:util');
    const run = util.promisify(execFile), read = util.promisify(fs.read), files = fs.promises;
    const Stream = fs.ReadStream, subtle = crypto.subtle, Reply = Response;
    console.log(...(await runInWorker(async () => [
      (await run(process.execPath, ['-p', '1 + 1'])).stdout.trim(),
      (await read(fs.openSync('main.ts'), Buffer.alloc(6), 0, 6, 0)).buffer.toString(),
      (await files.stat('main.ts')).isFile(),
      Stream === fs.ReadStream,
      (await subtle.digest('SHA-256', Buffer.alloc(0))).byteLength,
      new Reply().status,
    ])));`;
  expect(outputOf(code)).toBe('2 import true true 32 200\n');
});

const LABELLED = `import { configure, debug, where } from 'whereami-ts';
import { dumps, loads, parallel, runInWorker } from 'whereami-ts/pickle';
const factor = 3;
class Meter {
  #rate = debug(factor + 1);
  cost(n: number) {
    return debug(n * this.#rate, 5n);
  }
}
function counter(count = 0) {
  const next = () => { count++; count++; debug(count); debug(-count); };
  return [next, () => count];
}
async function main() {
  configure({ layout: 'line', output: (text) => console.log(text) });
  await runInWorker((n: number) => debug(n * factor), 2);
  await runInWorker(() => new Meter().cost(2));
  const pair = counter();
  await runInWorker(() => pair[0]());
  const twins = [() => where().column, () => where().column];
  console.log(...(await runInWorker(() => twins.map((twin) => twin()))), ...twins.map((twin) => twin()));
  const loaded = await loads<Function>(dumps((word: string) => debug(word.length)), { trusted: true });
  await parallel(loaded as (word: string) => void)('again');
}
main();`;

test.for([
  ['tsx, as ES modules', direct('module', tool('tsx'), 'main.ts')],
  ['tsx, as CommonJS', direct('commonjs', tool('tsx'), 'main.ts')],
  ['esbuild, minified', bundled({ packages: 'external', target: 'es2022' })],
])('a call in a worker has its labels and place: %s', ([, prepare]) => {
  const place = project({ 'main.ts': LABELLED });
  expect(place.run(prepare(place)).stdout.split('\n')).toEqual([
    'debug info at main.ts:16 / function main.<anonymous> / n * factor = 6',
    'debug info at main.ts:5 / function Meter.#rate / factor + 1 = 4',
    'debug info at main.ts:7 / function Meter.cost / n * this.#rate = 8 / 5n',
    'debug info at main.ts:11 / function next / count = 2',
    'debug info at main.ts:11 / function next / -count = -2',
    '24 46 24 46',
    'debug info at main.ts:22 / function main.<anonymous> / word.length = 5',
    '',
  ]);
});
