import { describe, expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { countOf, watched, watchedModule } from '../support/run.ts';
import { node } from '../support/runners.ts';
import { withPackages } from '../support/terminal.ts';

/** What whereami wrote, without the text with which Node then ends the program. */
const reportOf = (...program) => watchedModule(...program).stderr.split('\n\n')[0];
const variablesIn = (report) => report.match(/(?<=^ +)(?:\.\.\.)?\w+ = .*/gm) ?? [];

describe('a report', () => {
  test('has the variables of the first throw, though the error is rethrown after they changed', () => {
    const report =
      reportOf(`function inner(step) { let left = step; throw new Error('no ' + left); }
      function outer() {
        let state = 'before';
        try { inner(1); } catch (error) { state = 'after'; throw error; }
      }
      outer();`);
    expect(variablesIn(report)).toEqual(['step = 1', 'left = 1', "state = 'before'"]);
    expect(report).toContain('it was last thrown at outer (main.mjs:4)');
    expect(report).not.toContain('may have changed');
  });

  test('has those of the latest throw for an error object that is reused', () => {
    const report = reportOf(`const ERROR = new Error('same');
      function fail(round) { throw ERROR; }
      try { fail(1); } catch {}
      fail(2);`);
    expect(variablesIn(report)).toEqual([
      'round = 2',
      'ERROR = Error: same',
      'ERROR = Error: same',
    ]);
  });

  test('shows causes and gathered errors with their own variables, and warns about objects', () => {
    const report = reportOf(`const open = async (door) => { await null; throw new Error(door); };
      async function enter(house) {
        try { await Promise.any([open('front'), open('back')]); }
        catch (cause) { throw new Error('locked out', { cause }); }
      }
      await enter({ number: 7 });`);
    expect(report).toMatch(/^Error: locked out\n[^]*house = \{ number: 7 \}\n/m);
    expect(report).toMatch(
      /caused by: AggregateError[^]*error 1 of 2: Error: front\n[^]*door = 'front'\n/,
    );
    expect(report).toMatch(/error 2 of 2: Error: back\n[^]*door = 'back'\n/);
    expect(report).toContain('the inside of an object may have changed since');
  });

  test("folds a library's frames, and shows the frame that called it", () => {
    const library = 'exports.check = (value) => { const inner = 1; throw new RangeError(value); };';
    const report = reportOf(
      "import { check } from 'strict';\nfunction save(name) { check(name); }\nsave('ann');",
      [],
      { 'node_modules/strict/index.js': library },
    );
    expect(report).toContain('RangeError: ann\n  … 1 library frame\n  at save (main.mjs:2:23)\n');
    expect(variablesIn(report)).toEqual(["name = 'ann'"]);
  });

  test('shows `this` where the function uses it, and leaves out what is not yet declared', () => {
    const report = reportOf(`class Cart { items = []; first(...options) {
        const count = this.items.length;
        const first = this.items[0].name;
        const later = 1;
      } }
      new Cart().first(true);`);
    expect(variablesIn(report)).toEqual([
      'this = Cart { items: [] }',
      '...options = [ true ]',
      'count = 0',
    ]);
  });

  test.each([
    ["function f(n) { throw 'text'; } f(1);", "uncaught error\n'text'"],
    ['function f(n) { Promise.reject(404); } f(1);', 'unhandled rejection\n404'],
    ['function f(n) { throw { code: 7 }; } setTimeout(f, 1, 1);', 'uncaught error\n{ code: 7 }'],
    [
      "new Promise((_, no) => setTimeout((n) => no(new Error('late')), 1, 1));",
      'unhandled rejection\nError: late',
    ],
    ["function f(n) { JSON.parse('{'); } f(1);", 'uncaught error\nSyntaxError'],
    ['async function f(n) { throw undefined; } f(1);', 'unhandled rejection\nundefined'],
  ])('is made once for %s', (code, heading) => {
    const { stderr, status } = watchedModule(code);
    expect(stderr).toContain(`whereami: ${heading}`);
    expect(variablesIn(stderr.split('\n\n')[0])).toContain('n = 1');
    expect([status, countOf(stderr, 'whereami: ')]).toEqual([1, 1]);
  });

  test('shows the outer variables that lead to the line, and a message that is a getter', () => {
    const report = reportOf(`class Invalid extends Error { get message() { return 'too big'; } }
      const checker = (limit, unused) => (n) => {
        void unused;
        if (n > limit) throw new Invalid();
      };
      checker(3, 0)(4);`);
    expect(variablesIn(report)).toEqual(['n = 4', 'limit = 3']);
    expect(report).toMatch(/^(?:Invalid|Error): too big$/m);
  });

  test("is made for a module's top level after a rejection that a handler took", () => {
    const { stderr } = watchedModule(`process.on('unhandledRejection', () => {});
      Promise.reject(new Error('first'));
      await new Promise((done) => setTimeout(done));
      throw new Error('second');`);
    expect(stderr).toMatch(/unhandled rejection\nError: first[^]*uncaught error\nError: second/);
  });

  test('never shows a value that optimised code has dropped as undefined', () => {
    const report = reportOf(`function check(x) { if (x < 0) throw new Error('negative'); return x; }
      function hot(a) { const twice = a * 2; const next = twice + 1; return check(a); }
      for (let index = 0; index < 3e6; index++) hot(index);
      hot(-1);`);
    expect(report).toMatch(/twice = (?:-2|<unavailable>)\n/);
  });

  test('is bounded for a deep recursion and for a function with many variables', () => {
    const many = Array.from({ length: 40 }, (_, index) => `v${index} = 'x'.repeat(1000)`).join(
      ', ',
    );
    const report = reportOf(`function down(n) { if (n > 0) return down(n - 1); const ${many};
      throw new Error('bottom'); } down(500);`);
    expect(report).toContain('… 11 more variables');
    expect(report).toMatch(/n = 19\n +… 48\d more frames/);
    expect(Math.max(...report.split('\n').map((line) => line.length))).toBeLessThan(140);
  });

  test('spells out control characters, and runs no getter of a value', () => {
    const { stderr, stdout } = watchedModule(`function f(text, spy) { throw new Error('bad'); }
      f(String.fromCharCode(27) + '[2J', { get secretly() { console.log('ran'); } });`);
    expect(stderr).toContain("text = '\\x1B[2J'");
    expect(stdout).toBe('');
  });
});

test('the variables of a caught error are not kept alive', () => {
  const code = `let held;
    function f() { const big = {}; held = new WeakRef(big); throw new Error('a'); }
    try { f(); } catch {}
    setTimeout(() => { gc(); console.log(held.deref()); });`;
  expect(watched(project({ 'main.mjs': code }), [], [node, '--expose-gc', 'main.mjs']).stdout).toBe(
    'undefined\n',
  );
});

describe('says why variables are missing', () => {
  test.each([
    [
      "import { readFile } from 'node:fs/promises'; async function load(name) { await readFile(name); } await load('none');",
      /at load \(main.mjs:1:\d+\)[^]*no variables: it awaits the call above/,
    ],
    [
      'function down(n) { return down(n + 1) + 1; } down(0);',
      /no variables: a full stack cannot be paused/,
    ],
    [
      "const cause = new Error('made');\nthrow new Error('outer', { cause });",
      /caused by: Error: made\n +at <module> \(main.mjs:1:15\)[^]*no variables: it was not thrown while/,
    ],
    [
      "import { createReadStream } from 'node:fs'; createReadStream('none');",
      /no variables: none of the program's own code was on the stack/,
    ],
    [
      "import { writeFileSync } from 'node:fs'; function f(n) { writeFileSync('main.mjs', 'new'.repeat(2)); null.x; } f(1);",
      /no source or variables, because the file has changed/,
    ],
    [
      'for (let index = 0; index < 500; index++) try { null.x; } catch {}\ntry { null.y; } finally { try { null.z } catch {} }',
      /after a burst of errors|^ +at <module>.*\n.*\n.*null\.y/m,
    ],
  ])('%s', (code, reason) => {
    const { stderr } = watchedModule(code);
    expect(stderr.split('\n\n')[0]).toMatch(reason);
    expect(stderr).not.toContain('Warning');
  });

  test('and has them again a second after a burst', () => {
    const report = reportOf(`for (let index = 0; index < 20_000; index++) try { null.x; } catch {}
      function late(n) { null.y; }
      setTimeout(() => { try { late(1); } finally { process.title; } }, 1000);`);
    expect(variablesIn(report)).toEqual(['n = 1']);
  });
});

describe('secrets', () => {
  const code = `function login(user, password, options, env, headers, url, author) { throw new Error('denied'); }
    const hidden = ['hunter', 2].join('');
    process.env = { HOME: '/home/ann', STRIPE_KEY: hidden, DB_PASS: hidden, DB: \`pg://ann:\${hidden}@db\` };
    setTimeout(login, 1, 'ann', hidden, { nested: { apiKey: hidden, accessToken: hidden } }, process.env,
      new Map([['Authorization', hidden]]), '/in?token=' + hidden, 'bob');`;

  test('are hidden by default, inside objects too', () => {
    const report = reportOf(code);
    expect(report).not.toContain('hunter2');
    expect(variablesIn(report)).toEqual(
      expect.arrayContaining(["user = 'ann'", 'password = [redacted]', "author = 'bob'"]),
    );
    expect(report).toContain("HOME: '/home/ann'");
  });

  test('are hidden in the message of an error that a variable holds', () => {
    const held =
      "function f() { const e = new Error('at https://ann:hunter' + 2 + '@db'); null.x; } f();";
    expect(reportOf(held)).toContain('e = Error: at https://ann:[redacted]@db');
  });

  test('--redact adds a name, and --no-redact drops the default ones', () => {
    expect(reportOf(code, ['--redact', 'USER'])).toContain(
      'user = [redacted]\n      password = [redacted]',
    );
    expect(reportOf(code, ['--redact', 'user', '--no-redact'])).toContain(
      "user = [redacted]\n      password = 'hunter2'",
    );
  });
});

describe('--caught', () => {
  const REQUESTS = `for (const path of ['/cart/1', '/cart/2', '/cart/3', '/read', '/ok']) {
      console.log((await fetch('http://127.0.0.1:' + server.address().port + path)).status);
    }
    process.exit();`;
  const HANDLERS = `import { readFile } from 'node:fs/promises';
    function total(id) { const cart = { id }; throw new Error('no cart ' + cart.id); }
    async function read() { await readFile('none'); }`;

  test.each([
    [
      'express',
      `import express from 'express'; import { once } from 'node:events';
      const server = express().get('/cart/:id', (req, res) => res.json(total(req.params.id)))
        .get('/read', read).get('/ok', (req, res) => res.end()).listen(0, '127.0.0.1');
      await once(server, 'listening');`,
      'req = IncomingMessage GET /cart/1',
    ],
    [
      'fastify',
      `import fastify from 'fastify';
      const app = fastify().get('/cart/:id', async (req) => total(req.params.id)).get('/read', read).get('/ok', async () => 1);
      await app.listen({ host: '127.0.0.1', port: 0 });
      const { server } = app;`,
      'req = FastifyRequest GET /cart/1',
    ],
  ])('shows what %s answers with 500 once, and then counts it', (name, server, request) => {
    const place = withPackages(
      project({ 'main.mjs': [HANDLERS, server, REQUESTS].join('\n') }),
      name,
    );
    const { stdout, stderr } = watched(place, ['--caught'], [node, 'main.mjs']);
    expect(stdout, stderr).toBe('500\n500\n500\n500\n200\n');
    expect(stderr.match(/^ +cart = .*/gm)).toEqual(["      cart = { id: '1' }"]);
    expect(stderr).toContain(request);
    expect(stderr).toMatch(/whereami: error thrown\nError: ENOENT[^]*at read \(main.mjs:3:/);
    expect(countOf(stderr, 'whereami: error thrown')).toBe(2);
    expect(stderr).toMatch(
      /whereami: thrown (?:at least )?3 times in all: Error: no cart 1 \(main.mjs:2\)\n$/,
    );
    expect(watched(place, [], [node, 'main.mjs']).stderr).not.toContain('whereami: ');
  });

  test('leaves out an error that a library catches for itself', () => {
    const library = `exports.probe = () => { try { JSON.parse('{'); } catch {} };
      exports.relay = () => { try { JSON.parse('['); } catch (error) { throw error; } };`;
    const { stderr } = watchedModule(
      "import { probe, relay } from 'quiet';\nprobe();\ntry { relay(); } catch {}",
      ['--caught'],
      { 'node_modules/quiet/index.js': library },
    );
    expect(stderr.match(/at <module> .*/g)).toEqual(['at <module> (main.mjs:3:7)']);
    expect(stderr).not.toContain('times');
  });

  test('does not repeat an error that then ends the program', () => {
    const { stderr } = watchedModule('function f(n) { null.x; } f(1);', ['--caught']);
    expect(countOf(stderr, 'n = 1')).toBe(1);
  });
});

describe('whereami-ts/crash', () => {
  const files = { 'main.cjs': 'function f(n) { null.x; } f(1);' };

  test.each(['--import', '--require'])('works through %s', (flag) => {
    const { stderr, status } = project(files).attempt([
      node,
      flag,
      'whereami-ts/crash',
      'main.cjs',
    ]);
    expect([status, countOf(stderr, '      n = 1\n')]).toEqual([1, 1]);
  });

  test('reports once under the command too, and beside debug.locals', () => {
    const main =
      "import 'whereami-ts/crash'; import { debug } from 'whereami-ts'; function f(n) { debug.locals(); const m = 2; null.x; } f(1);";
    const { stderr } = watchedModule(main);
    expect(stderr).toContain('function f\nn = 1\nwhereami: uncaught error');
    expect(countOf(stderr, '      m = 2\n')).toBe(1);
  });
});
