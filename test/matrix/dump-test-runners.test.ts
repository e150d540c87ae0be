// What real test runners and Chromium print for one failure must be read as one whole trace.
import { symlinkSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { parseStack } from 'whereami-ts/dump';
import { binCommand } from '../../scripts/commands.js';
import { findProgram } from '../support/programs.ts';
import { project, tool } from '../support/project.ts';

const LIBRARY = `function price(item) { return item.cost.cents; }
function total(items) { items.forEach((item) => { price(item); }); }
exports.run = function run() { total([{}]); };
`;
const MESSAGE = /^TypeError.*: Cannot read properties of undefined \(reading 'cents'\)$/;
const suite = (head) => `${head}\ntest('totals', () => { library.run(); });\n`;
const REQUIRE = "const library = require('./library.cjs');";
const NODE_SUITE = suite(`const { test } = require('node:test'); ${REQUIRE}`);
const nodeTest = (reporter) => [process.execPath, '--test', `--test-reporter=${reporter}`];

test.each([
  [
    'Vitest',
    'cart.test.mjs',
    suite("import { test } from 'vitest'; import library from './library.cjs';"),
    () => [tool('vitest'), 'run'],
  ],
  ['node --test, spec', 'cart.test.cjs', NODE_SUITE, () => nodeTest('spec')],
  ['node --test, TAP', 'cart.test.cjs', NODE_SUITE, () => nodeTest('tap')],
  ['Jest', 'cart.test.js', suite(REQUIRE), () => [tool('jest')]],
  ['Mocha', 'cart.test.js', suite(`const test = it; ${REQUIRE}`), () => [tool('mocha')]],
  [
    'Playwright',
    'cart.test.js',
    suite(`const { test } = require('@playwright/test'); ${REQUIRE}`),
    () => [binCommand('node_modules/@playwright/test', 'playwright'), 'test'],
  ],
])('%s', (name, file, text, command) => {
  const place = project({ 'package.json': {}, 'library.cjs': LIBRARY, [file]: text });
  symlinkSync(resolve('node_modules'), place.path('node_modules'), 'junction');
  const { stdout, stderr } = place.attempt([...command(), file], { env: { FORCE_COLOR: '1' } });
  const output = stdout + stderr;
  const traces = parseStack(output);
  // The spec reporter prints a failure again in its summary.
  expect(traces.length, output).toBeOneOf(name.endsWith('spec') ? [1, 2] : [1]);
  for (const { message, frames } of traces) {
    expect(message, output).toMatch(MESSAGE);
    const places = frames
      .filter(({ generated }) => generated.line && !/node:|node_modules/.test(generated.file))
      .map(({ generated }) => `${basename(generated.file)}:${generated.line}`);
    expect(places, output).toEqual([
      ...[1, 2, 2, 3].map((line) => `library.cjs:${line}`),
      `${file}:2`,
    ]);
    const placeless = frames.filter(({ generated }) => !generated.line);
    for (const { generated } of placeless) expect(generated.function).toMatch(/^(new )?[\w.]+$/);
  }
});

const executablePath = findProgram('chromium');

test.skipIf(!executablePath)('Chromium, with evaluated code and an async part', async () => {
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({
    content: `function make() { return new Function('a', 'return a.b.c'); }
      async function load() { await 0; make()({}); }
      async function start() { try { await load(); } catch (error) { return error.stack; } }
      //# sourceURL=https://shop.test/app.js`,
  });
  const [trace, ...others] = parseStack(await page.evaluate('start()'));
  expect(others).toEqual([]);
  expect(trace.frames.slice(0, 3)).toMatchObject([
    { generated: { function: 'eval' }, evaluated: { line: 3, column: 12 } },
    { generated: { function: 'load', line: 2 } },
    { generated: { function: 'start', line: 3 } },
  ]);
});
