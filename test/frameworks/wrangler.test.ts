import { beforeAll, expect, test } from 'vitest';
import { installApp, OFFLINE } from '../support/frameworks.ts';
import { createProbe } from '../support/probes.ts';

let app;
beforeAll(() => void (app = installApp('wrangler')), 600_000);

const environment = (more) => ({
  ...OFFLINE,
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  // The banner is what looks for updates.
  WRANGLER_HIDE_BANNER: 'true',
  WRANGLER_NO_SKILLS_UPDATE_PROMPTS: 'true',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  XDG_CONFIG_HOME: app.path('.config'),
  ...more,
});

function writeProbe(seed) {
  const probe = createProbe({
    file: 'src/index.ts',
    outer: 'fetch',
    printer: './log',
    seed,
    template: `IMPORTS
function fetch(request: Request) {
if (request.url.endsWith('/favicon.ico')) return new Response('');
PROBE
return new Response('ANSWER');
}
export default { fetch };
`,
  });
  app.write({ [probe.file]: probe.text });
  return probe;
}

async function withWorker(parameters, use) {
  const local = ['--local', '--ip', '127.0.0.1', '--inspector-ip', '127.0.0.1'];
  const server = await app.serve(
    (port) => [
      app.tool('wrangler'),
      'dev',
      parameters,
      local,
      '--port',
      port,
      '--inspector-port=0',
    ],
    environment(),
  );
  /** What the worker prints for a request, once it runs this version of the probe. */
  const outputFor = async ({ answer }) => {
    const request = async () => (server.clear(), (await fetch(server.url)).text());
    await expect.poll(request, { timeout: 120_000, interval: 300 }).toBe(answer);
    return server.output;
  };
  try {
    await use(outputFor);
  } finally {
    server.stop();
  }
}

test('in dev, and after an edit', async () => {
  const first = writeProbe(1);
  await withWorker([], async (outputFor) => {
    await first.expectPrinted(await outputFor(first));
    const edited = writeProbe(2);
    await edited.expectPrinted(await outputFor(edited));
  });
});

test.each(['0', '1'])('the minified bundle that would be deployed (strip: %s)', async (STRIP) => {
  const probe = writeProbe(3);
  app.write({
    'deployed.json': { name: 'deployed', compatibility_date: '2026-01-01', main: 'out/index.js' },
  });
  app.run(
    [app.tool('wrangler'), 'deploy', '--dry-run', '--minify', '--outdir', 'out'],
    environment({ STRIP }),
  );
  await withWorker(['--config', 'deployed.json', '--no-bundle'], async (outputFor) => {
    const output = await outputFor(probe);
    await (STRIP === '1' ? probe.expectStripped(output) : probe.expectPrinted(output));
  });
  const { sources, sourcesContent } = JSON.parse(app.read('out/index.js.map'));
  expect(sourcesContent[sources.findIndex((name) => name.endsWith(probe.file))]).toBe(probe.text);
});

test('without the custom build, the reason names it', async () => {
  const probe = writeProbe(4);
  app.write({
    'plain.json': { name: 'plain', compatibility_date: '2026-01-01', main: probe.file },
  });
  await withWorker(['--config', 'plain.json'], async (outputFor) => {
    const output = await outputFor(probe);
    await expect.poll(output).toContain('end of');
    expect(output()).not.toMatch(/at src\/index\.ts:|browser/);
    expect(output()).toContain("run wrangler's custom build with whereami-ts/plugin");
  });
});
