import { compile } from 'svelte/compiler';
import { describe, expect, test } from 'vitest';
import { compileScript, parse as parseVue } from 'vue/compiler-sfc';
import { transformFile } from '../../src/plugin/transform.ts';
import { callAt } from '../../src/syntax/find-call.ts';
import { enclosingName } from '../../src/syntax/function-name.ts';
import { labelOf } from '../../src/syntax/label.ts';
import { parse } from '../../src/syntax/parse.ts';

const IMPORT = "import { debug, traced, WHERE } from 'whereami-ts'";
const FILES = {
  vue: (markup) => `<template>${markup}</template>\n<script setup lang="ts">${IMPORT}</script>`,
  svelte: (markup) => `<script lang="ts">${IMPORT}</script>\n${markup}`,
  astro: (markup) => `---\n${IMPORT}\n---\n${markup}`,
};
/** Each throws if the file is not valid. Astro's compiler is run by test/frameworks. */
const COMPILERS = {
  vue(text) {
    const { descriptor, errors } = parseVue(text);
    expect(errors).toEqual([]);
    return compileScript(descriptor, { id: 'a', inlineTemplate: true }).content;
  },
  svelte: (text) => compile(text, {}).js.code,
  astro: (text) => text,
};

const transformed = (extension, text, strip = false) =>
  transformFile(text, `/app/a.${extension}`, { root: '/app', strip, wantsMap: false })?.code ??
  text;

/** The labels that the plugin wrote, found by running each object that it wrote. */
const labelsIn = (code) =>
  [...code.matchAll(/debug\.bind\((\{"?\$whereami.*?\] ?\})\)\(/g)].flatMap(([, site]) =>
    new Function(`return ${site}`)().arguments.map(({ label }) => label),
  );

// The plugin must label each `debug(yes…)`, and leave each `debug(no)` exactly as it is.
const MARKUP = {
  vue: [
    "<p>it's {{ debug(yes) }} and {{debug(yes)}} debug(no) { debug(no) }</p>",
    '<p :a="debug(yes)" v-if="debug(yes)" title="debug(no) {{ debug(no) }}" .b=\'debug(yes)\' />',
    '<p @click="debug(yes)" @keyup="if (a) debug(yes); debug(yes)" v-on="{ a: () => debug(yes) }" />',
    '<p :a="debug(yes)" v-bind="{ ...debug(yes) }" @click="function () { debug(yes) }" />',
    '<p v-for="a in debug(yes)">{{ debug(yes) }}</p>',
    '<p :key="debug(no)" v-for="debug in list"><br><p>{{ debug(no) }}</p>{{ debug(no) }}</p>{{ debug(yes) }}',
    '<p v-for="({ a: [debug] }, index) of list">{{ debug(no) }}</p><img v-for="(a, debug) in list">{{ debug(yes) }}',
    '<A v-slot="{ debug }">{{ debug(no) }}</A><A><template #a="{ debug: b }">{{ debug(yes) }}</template></A>',
    '<template v-if="a"><template v-if="b" /></template>{{ list.map((debug) => debug(no)) }}{{ debug(yes) }}',
    '<!-- {{ debug(no) }} --><p v-pre :a="debug(no)"><p></p>{{ debug(no) }}</p>{{ debug(yes) }}',
    '<textarea><b :a="debug(no)">{{ debug(yes) }}</textarea>',
    '<p :a="a &lt; b &amp;&amp; debug(yes)" :b="a > b">{{ a < b && debug(yes) }}</p>',
    '<p :a=debug(no)>{{ "debug(no)" /* debug(no) */ }}</p>',
  ],
  svelte: [
    '<p>it\'s {debug(yes)} debug(no) {"} debug(no)"} {!/}/.test(debug(yes))} {`${debug(yes)} debug(no)`}</p>',
    '<p a={debug(yes)} b="debug(no) {debug(yes)} {"\\""}" {...debug(yes)} onclick={() => a > debug(yes)}></p>',
    '<p {@attach debug(yes)} class:a={debug(yes)}></p>{@html debug(yes)}{a! / debug(yes) / 2}',
    '{#if debug(yes)}{debug(yes)}{:else if debug(yes)}a{:else}{debug(yes)}{/if}{#key debug(yes)}a{/key}',
    '{#each debug(yes) as debug}{debug(no)}{:else}{debug(yes)}{/each}{debug(yes)}',
    '{#each list as A[] as { a = debug(yes) }, index (debug(yes))}{debug(yes)}{/each}',
    '{#each list as a, debug}{debug(no)}{/each}{#each debug(yes), debug}{debug(no)}{/each}',
    '{#await debug(yes)}{debug(yes)}{:then debug}{debug(no)}{:catch { a }}{debug(yes)}{/await}',
    '{#await a then debug}{debug(no)}{/await}{#await a catch debug}{debug(no)}{/await}',
    '{#if a}{debug(no)}{@const debug = b}{:else}{@const c = debug(yes)}{/if}',
    '{#if a}{const debug = b}{debug(no)}{/if}{debug(yes)}',
    '{#snippet a(debug: A)}{debug(no)}{/snippet}{#snippet b(c = debug(yes))}a{/snippet}{@render a(debug(yes))}',
    '<A>{#snippet debug(a)}b{/snippet}{@render debug(no)}</A>{debug(yes)}',
    '<A let:debug>{debug(no)}</A><A let:a={{ debug }}>{debug(no)}</A><A let:debug={b}>{debug(yes)}</A>',
    '<!-- {debug(no)} --><style>a { color: debug(no) }</style><div><script>{debug(no)}</script></div>{debug(yes)}',
    '<ul><li>{debug(yes)}<li>a</ul><template lang="pug">p {debug(no)}</template>',
  ],
  astro: [
    '<p a={debug(yes)} b="{debug(no)}" c=`debug(no) ${debug(yes)}` {...debug(yes)}>it\'s {debug(yes)} debug(no)</p>',
    "{list.map((a) => <li id={debug(yes)}>it's // debug(no) {debug(yes)}<br></li>)}{debug(yes)}",
    '{list.map((debug) => <><b>{debug(no)}</b>{a && <i>{debug(no)}</i>}</>)}{debug(yes)}',
    "{a ? <b>'</b> <i>{debug(yes)}</i> : a < b && debug(yes)}{f(<T,>(a: T) => debug(yes))}",
    '<!-- {debug(no)} -->{/* debug(no) */}<style>a { b: debug(no) }</style>{debug(yes)}',
    '<p is:raw><p></p>{debug(no)}</p><math>{debug(no)}</math>{debug(yes)}',
    '<script>debug(no)</script><script is:inline>{debug(no)}</script>{debug(yes)}',
    `<script>${IMPORT}; debug(yes)</script><script>var debug = f; debug(no)</script>{debug(yes)}`,
    `{a && <script>${IMPORT}; await (debug(yes))</script>}`,
  ],
};

describe.each(Object.keys(MARKUP))('%s', (extension) => {
  test.each(MARKUP[extension])('%s', (markup) => {
    const count = (text, word) => text.split(`debug(${word})`).length - 1;
    const [labelled, stripped] = [false, true].map((strip) =>
      transformed(extension, FILES[extension](markup), strip),
    );
    expect(labelsIn(labelled)).toEqual(Array(count(markup, 'yes')).fill('yes'));
    expect(count(stripped, 'yes')).toBe(0);
    expect(stripped).not.toContain('whereami-ts');
    for (const code of [labelled, stripped]) {
      expect(count(code, 'no')).toBe(count(markup, 'no'));
      COMPILERS[extension](code);
    }
  });
});

test.each([
  ['vue', '<p :a="CALL" />', "'<\\'}}&amp;`${a}\\\\' + b"],
  ['vue', "<p @click='CALL' />", '"a;" + b'],
  ['vue', '{{ CALL }}', '{ a: { b: "</template>" } }'],
  ['svelte', '<p a="{CALL}"></p>', '{a:{b:"\'</script>"}}'],
])('what is written into %s markup is valid in %s', (extension, markup, label) => {
  const calls = `[debug(${label}), debug.format(a), traced(function (a) {}), WHERE()]`;
  const text = FILES[extension](markup.replace('CALL', () => calls));
  expect(labelsIn(transformed(extension, text))).toEqual([label]);
  expect(COMPILERS[extension](transformed(extension, text)).match(/\$whereami/g)).toHaveLength(4);
  expect(COMPILERS[extension](transformed(extension, text, true))).not.toContain('whereami');
});

test.each([
  [
    'vue',
    `<template>{{ debug(no) }}</template><script>${IMPORT}; export default { methods: { debug: f } }</script>`,
  ],
  [
    'vue',
    `<template lang="pug">p {{ debug(no) }}</template><script setup>${IMPORT}</script><docs>{{ debug(no) }}</docs>`,
  ],
  ['vue', `<script setup>const debug = f; debug(no)</script><script>${IMPORT}</script>`],
  ['vue', `<script setup lang="coffee">${IMPORT}; debug(no)</script>`],
  ['vue', FILES.vue('<p v-for="debug, in in">{{ a b }}{{ debug(no) }}</p>')],
  ['astro', `---\ndebug(no)\n---\n<script>${IMPORT}</script>{debug(no)}`],
])('a name that may not be the import is left alone: %s %s', (extension, text) => {
  expect(transformed(extension, text)).toBe(text);
});

test('a fence in a string does not end the frontmatter', () => {
  const text = `---\n${IMPORT}\nconst a = \`\n---\n{debug(no)}\`;\ndebug(yes)\n---\n`;
  expect(labelsIn(transformed('astro', text))).toEqual(['yes']);
});

test('stripping keeps a stub for a name that only the markup needs', () => {
  const pug = `<template lang="pug">p {{ debug(a) }}</template><script setup>${IMPORT}</script>`;
  expect(transformed('vue', pug, true)).toContain('const debug =');
  expect(transformed('svelte', FILES.svelte('<p use:debug></p>'), true)).toContain('const debug =');
  expect(transformed('svelte', FILES.svelte('{debug(a)}'), true)).not.toContain('debug');
});

test('a stripped Vue handler does not call its argument', () => {
  const stripped = transformed('vue', FILES.vue('<p @click="debug(save)" />'), true);
  expect(COMPILERS.vue(stripped)).toMatch('($event: any) => ([_ctx.save].pop())');
});

test.each([
  ['vue', '<p @click="list.map(function each() { f(a &lt; b) })" />', 'each', 'a &lt; b'],
  ['svelte', '{#snippet row(a)}<p>{f(a.b)}</p>{/snippet}', 'row', 'a.b'],
  ['astro', '{f(a && <a href="//b">{c} d</a>)}', '<module>', 'a && <a href="//b">{c} d</a>'],
])('a call in %s markup is found at its offset in the file', (extension, markup, name, label) => {
  const text = FILES[extension](markup);
  const call = callAt(parse({ file: `a.${extension}`, text }), text.indexOf('f('));
  expect([enclosingName(call), labelOf(call.arguments[0])]).toEqual([name, label]);
});

test.each(Object.keys(MARKUP))('every truncated %s file is parsed to its end', (extension) => {
  for (const text of MARKUP[extension].map(FILES[extension])) {
    for (let end = 0; end < text.length; end++) {
      expect(parse({ file: `a.${extension}`, text: text.slice(0, end) }).end).toBe(end);
    }
  }
});
