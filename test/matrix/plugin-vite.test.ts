import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
import MagicString from 'magic-string';
import { build } from 'vite';
import { expect, test } from 'vitest';
import plugin from 'whereami-ts/plugin';
import { IMPORT, project } from '../support/project.ts';

async function built(files, plugins) {
  const place = project({ 'package.json': { type: 'module' }, ...files });
  const { output } = await build({
    root: place.folder,
    configFile: false,
    logLevel: 'error',
    plugins,
    build: {
      write: false,
      minify: false,
      sourcemap: true,
      rolldownOptions: { input: place.path('main.ts'), external: [/^(?:vue|svelte)\b/] },
    },
  });
  const texts = output.filter(({ fileName }) => !fileName.endsWith('.map'));
  return { ...output[0], all: texts.map(({ code, source }) => code ?? source).join('\n') };
}

const positionOf = (text, marker) => {
  const lines = text.slice(0, text.indexOf(marker)).split('\n');
  return { line: lines.length, column: lines.at(-1).length };
};

const script = (name) => `${IMPORT}\ndebug(\n  Math.PI,\n); globalThis.${name}Script();`;
const COMPONENTS = {
  'A.vue': `<template><p>{{ debug(1) }}{{ $attrs.vueMarkup }}</p></template>\n<script setup lang="ts">\n${script('vue')}\n</script>`,
  'B.svelte': `<script lang="ts">\n${script('svelte')}\n</script>\n<p>{debug(1)}{globalThis.svelteMarkup}</p>`,
  'main.ts': "import A from './A.vue'; import B from './B.svelte'; console.log(A, B);",
};

test.each([false, true])(
  'the map leads to components as written, with strip: %s',
  async (strip) => {
    const plugins = [vue(), svelte({ configFile: false }), plugin.vite({ strip })];
    const { code, map } = await built(COMPONENTS, plugins);
    expect(code.match(/"?\$whereami"?: true/g) ?? []).toHaveLength(strip ? 0 : 4);
    for (const [file, marker] of [
      ['A.vue', 'vueScript'],
      ['A.vue', 'vueMarkup'],
      ['B.svelte', 'svelteScript'],
      ['B.svelte', 'svelteMarkup'],
    ]) {
      const text = COMPONENTS[file];
      expect(originalPositionFor(new TraceMap(map), positionOf(code, marker))).toMatchObject({
        source: expect.stringContaining(file),
        ...positionOf(text, marker),
      });
      const contents = map.sourcesContent.filter((_, index) => map.sources[index].includes(file));
      expect(new Set(contents)).toEqual(new Set([text]));
    }
  },
);

test('virtual modules and assets stay as they are, and a worker is labelled', async () => {
  const call = (name) => `${IMPORT} debug(${name}Value);`;
  const virtual = {
    name: 'virtual',
    resolveId: (id) => (id === 'virtual:a.ts' ? '\0virtual:a.ts' : undefined),
    load: (id) => (id === '\0virtual:a.ts' ? call('virtual') : undefined),
  };
  const { all } = await built(
    {
      'raw.ts': call('raw'),
      'url.js': call('url'),
      'worker.ts': call('worker'),
      'main.ts': `import 'virtual:a.ts';
        import { type Missing, OnlyAType } from 'not-installed';
        import raw from './raw.ts?raw';
        import url from './url.js?url&no-inline';
        import Worker from './worker.ts?worker';
        console.log(raw as Missing as OnlyAType, url, new Worker());`,
    },
    [plugin.vite(), virtual],
  );
  expect(all.match(/(?:virtual|raw|url)Value./g).toSorted()).toEqual([
    'rawValue)',
    'urlValue)',
    'virtualValue)',
  ]);
  expect(all).toMatch(/"label": "workerValue"/);
});

test('labels are those of the file, even after a plugin that runs earlier still', async () => {
  const handler = (text, id) => {
    if (!id.endsWith('main.ts')) return undefined;
    const code = new MagicString(text).prepend('\n\n').replace('Math.PI', 'Math.E');
    return { code: code.toString(), map: code.generateMap({ hires: true }) };
  };
  const earlier = { name: 'earlier', enforce: 'pre', transform: { order: 'pre', handler } };
  const { code } = await built({ 'main.ts': `${IMPORT}\ndebug(Math.PI);` }, [
    earlier,
    plugin.vite(),
  ]);
  expect(code).toMatch(/"line": 2,[^]*"label": "Math.PI"/);
});
