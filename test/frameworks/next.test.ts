import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installApp, launchBrowser, OFFLINE, openPage } from '../support/frameworks.ts';
import { nextProbes } from '../support/next-probes.ts';
import { lineOf, whereamiCommand } from '../support/project.ts';

let app, browser;
beforeAll(async () => {
  app = installApp('next');
  browser = await launchBrowser();
}, 600_000);
afterAll(() => browser?.close());

const ON_NODE = ['page', 'route', 'client'];
const AT_EDGE = ['edge', 'middleware'];

function writeProbes(seed) {
  const probes = nextProbes(seed);
  app.write(Object.fromEntries(Object.values(probes).map(({ file, text }) => [file, text])));
  return probes;
}

const environment = (PLUGIN) => ({ ...OFFLINE, NEXT_IGNORE_INCORRECT_LOCKFILE: '1', PLUGIN });
const textAt = async (server, url) => (await fetch(server.url + url)).text();

/** `plugin` is `none`, `label` or `strip`; next.config.ts reads it. */
async function withServer(command, plugin, use) {
  const server = await app.serve(
    (port) => [app.tool('next'), command, '-H', '127.0.0.1', '-p', port],
    environment(plugin),
  );
  try {
    await use(server);
  } finally {
    server.stop();
  }
}

/** Without the plugin, only the Node server has labels. */
async function checkPlaces(server, probes, plugin) {
  const check = (probe, output, hasLocals) =>
    plugin === 'strip' ? probe.expectStripped(output) : probe.expectPrinted(output, { hasLocals });
  for (const name of plugin === 'none' ? ON_NODE : [...ON_NODE, ...AT_EDGE]) {
    const probe = probes[name];
    // After an edit, a request may still get the code from before it.
    const request = () => (server.clear(), textAt(server, probe.url));
    await expect.poll(request, { timeout: 120_000, interval: 300 }).toContain(probe.answer);
    await check(probe, server.output, ON_NODE.includes(name));
  }
  if (plugin === 'none') return;
  const { page, output } = await openPage(browser, server.url + probes.client.url);
  await check(probes.client, output, false).finally(() => page.close());
  // The app's own loader changes the word and moves the line.
  expect(await textAt(server, '/word')).toBe('LOUD on line 3');
}

test('whereami.next fits NextConfig', () => {
  app.run(app.tool('typescript', 'tsc'));
});

describe.each(['turbopack', 'webpack'])('Next.js with %s', { timeout: 600_000 }, (bundler) => {
  test.each(['none', 'label'])('in dev, and after an edit (plugin: %s)', async (plugin) => {
    const probes = writeProbes(10);
    await withServer(['dev', `--${bundler}`], plugin, async (server) => {
      await checkPlaces(server, probes, plugin);
      await checkPlaces(server, writeProbes(20), plugin);
    });
  });

  test.each(['none', 'label', 'strip'])('in production (plugin: %s)', async (plugin) => {
    const probes = writeProbes(30);
    app.run([app.tool('next'), 'build', `--${bundler}`], environment(plugin));
    // A deployment need not have the sources.
    if (plugin !== 'strip') for (const { file } of Object.values(probes)) rmSync(app.path(file));
    await withServer('start', plugin, async (server) => {
      await checkPlaces(server, probes, plugin);
      app.write({
        'server.log': await textAt(server, '/fail'),
        'browser.log': await browserStack(server),
      });
    });
    const mapped = (...parameters) => app.run([whereamiCommand(), ...parameters]).stdout;
    expect(mapped('server.log')).toContain('at GET (app/fail/route.ts:7:23)');
    expect(mapped('--maps', '.next/static', 'browser.log')).toContain(
      `at Client (app/client/page.tsx:${lineOf(probes.client.text, 'clientStack')}:35)`,
    );
  });
});

/** A stack from the client component, whose map names its source by the bundler's scheme. */
async function browserStack(server) {
  const { page } = await openPage(browser, `${server.url}/client`);
  const stack = await (await page.waitForFunction('globalThis.clientStack')).jsonValue();
  await page.close();
  return stack;
}

test.each(['turbopack', 'webpack'])(
  'whereami run sees inside next dev, with %s',
  { timeout: 600_000 },
  async (bundler) => {
    const route = `export async function GET(request: Request) {
      const count = Number(new URL(request.url).searchParams.get('count'));
      console.log(count);
      if (count < 0) throw new RangeError('negative');
      return Response.json(count);
    }`;
    app.write({ 'app/count/route.ts': route });
    const flags = ['--caught', '--console', '--at', 'count/route.ts:5'];
    const server = await app.serve(
      (port) => [
        whereamiCommand(),
        'run',
        flags,
        '--',
        app.tool('next'),
        'dev',
        `--${bundler}`,
        '-H',
        '127.0.0.1',
        '-p',
        port,
      ],
      environment('none'),
    );
    try {
      expect(await textAt(server, '/count?count=3')).toBe('3');
      expect((await fetch(`${server.url}/count?count=-1`)).status).toBe(500);
      await expect
        .poll(server.output)
        .toMatch(/RangeError: negative\n  at GET \(app\/count\/route.ts:4:\d+\)[^]*  count = -1\n/);
      expect(server.output()).toContain('app/count/route.ts:3 GET() count = 3\n');
      expect(server.output()).toMatch(
        /debug info at app\/count\/route.ts:5 \/ function GET \/ request = .* \/ count = 3\n/,
      );
      // The file that keeps the tests offline counts as the program's own, and may throw.
      expect(server.output().match(/whereami: .*\n(?!.*offline).*/g)).toEqual([
        'whereami: error thrown\nRangeError: negative',
      ]);
    } finally {
      server.stop();
    }
  },
);
