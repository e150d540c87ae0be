import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { checkModule } from '../support/framework-checks.ts';
import { installApp, node } from '../support/frameworks.ts';
import { whereamiCommand } from '../support/project.ts';

const check = checkModule('src/check.ts', 7);
let app;
beforeAll(() => {
  app = installApp('nest');
  app.write(check.files);
}, 600_000);

async function expectLabels(server, name = 'cents', moved = 0) {
  server.clear();
  expect(await (await fetch(`${server.url}/cart/tea`)).text()).toBe('3');
  await check.expectIn(server.output);
  const at = (line) => `debug info at src/cart.ts:${line + moved} / function CartController.total`;
  for (const line of [
    "→ CartController.total(item = 'tea') at ",
    `  → Prices.of(item = 'tea') at src/cart.ts:${20 + moved}\n`,
    `${at(21)} / item = 'tea' / ${name} = 3\n`,
    `${at(22)} / ${name} = 3 / where().function = 'CartController.total' / where().line = ${22 + moved}\n`,
  ]) {
    expect(server.output()).toContain(line);
  }
}

test('a production build', async () => {
  app.run([app.tool('@nestjs/cli', 'nest'), 'build']);
  const server = await app.serve(() => [node, 'dist/main.js']);
  onTestFinished(server.stop);
  await expectLabels(server);
});

test('in dev, and after an edit', async () => {
  const server = await app.serve(() => [app.tool('@nestjs/cli', 'nest'), 'start', '--watch']);
  onTestFinished(server.stop);
  await expectLabels(server);
  app.write({ 'src/cart.ts': `\n${app.read('src/cart.ts').replaceAll('cents', 'sum')}` });
  await expect.poll(server.output, { timeout: 90_000 }).toContain('successfully started');
  await expect
    .poll(
      () =>
        fetch(server.url).then(
          () => true,
          () => false,
        ),
      { timeout: 30_000 },
    )
    .toBe(true);
  await expectLabels(server, 'sum', 1);
});

test('whereami run --caught shows an error that Nest answers with 500 once, and counts it', async () => {
  const source = app
    .read('src/cart.ts')
    .replace(/\b(cents|sum): number = (.*)/, '$1: number = $2 JSON.parse(item);');
  app.write({ 'src/cart.ts': source });
  const server = await app.serve(() => [
    whereamiCommand(),
    'run',
    '--caught',
    app.tool('@nestjs/cli', 'nest'),
    'start',
  ]);
  onTestFinished(server.stop);
  for (const _ of [1, 2]) expect((await fetch(`${server.url}/cart/tea`)).status).toBe(500);
  await expect.poll(server.output).toContain('whereami: thrown 2 times so far: SyntaxError');
  const reports = server
    .output()
    .split('whereami: error thrown\n')
    .filter((text) => text.startsWith('SyntaxError'));
  expect(reports).toEqual([
    expect.stringMatching(
      /at CartController\.total \(src\/cart\.ts:\d+:\d+\)\n(?:.*\|.*\n)+.*this = .*\n +item = 'tea'\n +(?:cents|sum) = 3\n/,
    ),
  ]);
});
