import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { checkModule } from '../support/framework-checks.ts';
import { installApp, launchBrowser, openPage } from '../support/frameworks.ts';

const check = checkModule('app/check.ts', 8);
let app, browser, home;
beforeAll(async () => {
  app = installApp('react-router');
  app.write(check.files);
  home = app.read('app/home.tsx');
  browser = await launchBrowser();
}, 600_000);
afterAll(() => browser?.close());

const at = (line, name = 'total') => `debug info at app/home.tsx:${line} / function ${name}`;
const totalLine = (name, cents, line) =>
  `${at(line)} / ${name} = ${cents} / where().function = 'total' / where().line = ${line}\n`;

async function expectOnServer(server, name = 'cents', moved = 0) {
  server.clear();
  expect(await (await fetch(server.url)).text()).toContain('<p>jam</p>');
  await check.expectIn(server.output);
  for (const line of [
    `→ price(item = 'tea') at app/home.tsx:${9 + moved}\n`,
    `${at(10 + moved)} / item = 'tea' / ${name} = 3\n`,
    totalLine(name, 3, 11 + moved),
    `${at(22 + moved, 'Home')} / loaderData.item = 'jam'\n`,
  ]) {
    await expect.poll(server.output).toContain(line);
  }
}

async function expectInBrowser(server, name = 'cents', moved = 0) {
  const { page, output } = await openPage(browser, server.url);
  await check.expectIn(output);
  expect(output()).toMatch(/→ price\(item = 'milk'\) at \S+ \(compiled\)/);
  expect(output()).toContain(totalLine(name, 4, 11 + moved));
  expect(output()).toContain(`${at(22 + moved, 'Home')} / loaderData.item = 'jam'\n`);
  await page.close();
}

describe.each([
  ['without the plugin', {}],
  ['with the plugin', { WITH_PLUGIN: '1' }],
])('%s', (_name, env) => {
  async function expectLabels(server, ...edit) {
    await expectOnServer(server, ...edit);
    if (env.WITH_PLUGIN) await expectInBrowser(server, ...edit);
  }

  test('a production build', async () => {
    app.write({ 'app/home.tsx': home });
    app.run([app.tool('@react-router/dev', 'react-router'), 'build'], env);
    const server = await app.serve(() => [
      app.tool('@react-router/serve', 'react-router-serve'),
      'build/server/index.js',
    ]);
    onTestFinished(server.stop);
    await expectLabels(server);
  });

  test('in dev, and after an edit', async () => {
    const server = await app.serve(
      (port) => [
        app.tool('@react-router/dev', 'react-router'),
        'dev',
        '--host',
        '127.0.0.1',
        '--port',
        port,
      ],
      env,
    );
    onTestFinished(server.stop);
    await expectLabels(server);
    app.write({
      'app/home.tsx': `\n${home
        .replaceAll('cents', 'sum')
        .replace('<p>', '<b>edited</b><p>')
        .replace(/return (<.*>);/, 'return <>$1</>;')}`,
    });
    await expect
      .poll(async () => (await fetch(server.url)).text(), { timeout: 60_000, interval: 500 })
      .toContain('edited');
    await new Promise((resolve) => setTimeout(resolve, 200));
    await expectLabels(server, 'sum', 1);
  });
});
