import {
  IMPORT,
  PRINTER,
  probing,
  selfChecking,
  testApp,
  writtenOut,
} from '../support/component-apps.ts';
import { node } from '../support/frameworks.ts';

const script = (code) =>
  `<template><p>it's a page</p></template>\n<script setup lang="ts">\n${IMPORT}\n${code}\n</script>\n`;
const route = (code) =>
  `${IMPORT}\nexport default defineEventHandler(() => {\n${code}\nreturn '';\n});\n`;
const markup = (code) => `<script setup lang="ts">
${IMPORT}
import { log } from '~/log';
${code}
log(m1);
</script>
<template>
  <p :title="debug(m2)">it's {{ debug(m3) }} and {{ log(m4) }}</p>
  <p :title='debug(m5)' v-bind="{ id: debug(m6) }">debug(a)</p>
  <template v-if="debug(m7)">
    <b v-for="item in [debug(m8)]" :key="item">{{ debug(m9) }}</b>
  </template>
  <i v-for="debug in [String]">{{ debug(1) }}</i>
  <p v-pre>{{ debug(a) }}</p>
</template>
`;
const page = (code) =>
  script(`definePageMeta({ title: 'a' });\n${code}`).replace(
    '</p>',
    '</p><Probes /><Markup /><Constants />',
  );

testApp('nuxt', {
  files: { 'app/log.ts': PRINTER },
  server: {
    'server/api/checks.ts': selfChecking(route, '<anonymous>'),
    'server/api/probes.ts': probing(route, '<anonymous>'),
  },
  both: {
    'app/pages/index.vue': selfChecking(page),
    'app/components/Probes.vue': probing(script),
    'app/components/Markup.vue': writtenOut(markup),
    // Nuxt replaces these by searching the text, which must not reach into a label.
    'app/components/Constants.vue': () => ({
      text: script('debug(typeof window, import.meta.server, process.env.NODE_ENV);'),
      anywhere: ['typeof window = ', 'import.meta.server = ', 'process.env.NODE_ENV = '],
    }),
  },
  paths: ['/', '/api/checks', '/api/probes'],
  dev: (app, port) => [app.tool('nuxt'), 'dev', '--host', '127.0.0.1', '--port', port],
  build: (app) => [app.tool('nuxt'), 'build'],
  start: () => [node, '.output/server/index.mjs'],
});
