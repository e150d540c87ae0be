import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
import { chromium } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import plugin from 'whereami-ts/plugin';
import { findProgram } from '../support/programs.ts';
import { project, whereamiCommand } from '../support/project.ts';

const executablePath = findProgram('chromium');

const cart = (name) => `import { debug } from 'whereami-ts';
export function total(${name}: { cents: number }, count: number) {
  debug(${name}, count %count);
  if (count < 0) throw new RangeError('negative count');
  return ${name}.cents * count;
}
import.meta.hot?.accept((fresh) => fresh!.total({ cents: 2 }, 1));
`;

const APP = {
  'package.json': { type: 'module' },
  'index.html':
    '<link rel="icon" href="data:,"><div id="v"></div><div id="s"></div><script type="module" src="/src/main.ts"></script>',
  'src/cart.ts': cart('item'),
  'src/Note.vue': `<template><p @click="debug(note + '!')">it's {{ note }}</p></template>\n<script setup lang="ts">\nimport { debug } from 'whereami-ts';\nconst note: string = debug('v' + 'ue');\n</script>\n`,
  'src/Tag.svelte': `<script>\n  import { debug } from 'whereami-ts';\n  const tag = debug('sv' + 'elte');\n</script>\n<button onclick={() => debug(tag)}>{tag}</button>\n`,
  'src/main.ts': `import { mount } from 'svelte';
    import { createApp } from 'vue';
    import { total } from './cart.ts';
    import Note from './Note.vue';
    import Tag from './Tag.svelte';
    Object.assign(window, { total, result: total({ cents: 4 }, 2) });
    createApp(Note).mount('#v');
    mount(Tag, { target: document.querySelector('#s')! });`,
};

const labelledAs = (name, cents) => [
  'debug info at',
  `src/cart.ts:3\nfunction total\n${name} =`,
  { cents },
  '\ncount %count = 0',
];
const LABELLED = [
  labelledAs('item', 4),
  ['debug info at', "src/Note.vue:4\nfunction <module>\n'v' + 'ue' = 'vue'"],
  ['debug info at', "src/Tag.svelte:3\nfunction <module>\n'sv' + 'elte' = 'svelte'"],
];

describe.skipIf(!executablePath)('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  });
  afterAll(() => browser?.close());

  const listening = { host: '127.0.0.1', port: 0 };
  const configOf = (place, ours) => ({
    root: place.folder,
    cacheDir: place.path('.cache'),
    configFile: false,
    logLevel: 'error',
    plugins: [vue(), svelte({ configFile: false }), ours],
    optimizeDeps: { include: ['vue', 'whereami-ts'] },
    server: listening,
    preview: listening,
    build: { sourcemap: 'hidden' },
  });

  async function open(server) {
    const page = await browser.newPage();
    const messages = [];
    onTestFinished(async () => {
      // Reading a message's values fails once its page is closed, so no more reads may start.
      page.removeAllListeners('console');
      await Promise.allSettled(messages);
      await page.close();
      await server.close();
    });
    page.on('console', (message) => {
      if (message.type() === 'log')
        messages.push(Promise.all(message.args().map((each) => each.jsonValue())));
    });
    await page.goto(server.resolvedUrls.local[0]);
    await page.getByText('svelte').waitFor();
    return { page, printed: () => Promise.all(messages) };
  }

  async function built(ours) {
    const place = project(APP);
    await build(configOf(place, ours));
    return { place, ...(await open(await preview(configOf(place)))) };
  }

  test('the dev server labels calls, and again after a hot update', async () => {
    const place = project(APP);
    const { printed } = await open(
      await (await createServer(configOf(place, plugin.vite()))).listen(),
    );
    expect(await printed()).toEqual(LABELLED);
    place.write({ 'src/cart.ts': cart('parcel') });
    await expect.poll(printed, { timeout: 30_000 }).toEqual([...LABELLED, labelledAs('parcel', 2)]);
  });

  test("a minified build has the labels, and whereami maps the page's own stack", async () => {
    const { place, page, printed } = await built(plugin.vite());
    expect(await printed()).toEqual(LABELLED);
    const input = await page.evaluate(
      'try { total({ cents: 1 }, -1); } catch (error) { error.stack; }',
    );
    const { stdout } = place.run([whereamiCommand(), '--maps', 'dist'], { input });
    expect(stdout).toMatch(/^RangeError: negative count\n {2}at total \(src\/cart.ts:4:\d+\)\n/);
    expect(stdout).not.toContain('warning');
  });

  test('event handlers in markup are labelled', async () => {
    const { page, printed } = await built(plugin.vite());
    await page.click('#v p');
    await page.click('#s button');
    await expect
      .poll(printed)
      .toEqual([
        ...LABELLED,
        ['debug info at', "src/Note.vue:1\nfunction <module>\nnote + '!' = 'vue!'"],
        ['debug info at', "src/Tag.svelte:5\nfunction <anonymous>\ntag = 'svelte'"],
      ]);
  });

  test('a stripped build prints nothing, and works', async () => {
    const { page, printed } = await built(plugin.vite({ strip: true }));
    await page.click('#v p');
    await page.click('#s button');
    expect([await printed(), await page.evaluate('result'), await page.textContent('#v')]).toEqual([
      [],
      8,
      "it's vue",
    ]);
  });

  const GLOBAL_APP = {
    ...APP,
    'src/main.ts': `import 'whereami-ts/global';
      import './set-up.ts';
      import './loop.ts';
      document.body.append('svelte');`,
    'src/set-up.ts': `import { configure } from 'whereami-ts';
      Date.now = performance.now = () => 0;
      configure({ layout: 'json', time: true });`,
    'src/loop.ts': 'for (const size of [1, 2]) { debug.once(size); debug.once(-size); }',
  };

  test.each([
    ['with the plugin', plugin.vite(), ['size', '-size']],
    ['without it', undefined, ['<arg 1>', '<arg 1>']],
  ])('the globals print once at each site, at the real time, %s', async (_name, ours, labels) => {
    const config = configOf(project(GLOBAL_APP), ours);
    config.optimizeDeps.include.push('whereami-ts/global');
    const before = Date.now();
    const { printed } = await open(await (await createServer(config)).listen());
    const lines = (await printed()).map((values) => JSON.parse(values.at(-1)));
    expect(lines.map(({ values }) => values)).toEqual([
      [{ label: labels[0], value: '1' }],
      [{ label: labels[1], value: '-1' }],
    ]);
    expect(Date.parse(lines[0].time)).toBeGreaterThanOrEqual(before);
  });

  test('without the plugin it prints the values and the place, and says once how to get names', async () => {
    const [first, second] = await (await built()).printed();
    expect(first).toEqual([
      'debug info at',
      expect.stringMatching(/^http:\S+\.js:\d+ \(compiled\)\nfunction <unknown>\n<arg 1> =$/),
      { cents: 4 },
      expect.stringMatching(/^\n<arg 2> = 0\nwhereami: .*whereami-ts\/plugin$/),
    ]);
    expect(second.join()).not.toContain('whereami:');
  });
});
