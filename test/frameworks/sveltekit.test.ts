import {
  IMPORT,
  PRINTER,
  probing,
  selfChecking,
  testApp,
  writtenOut,
} from '../support/component-apps.ts';
import { node } from '../support/frameworks.ts';

const script = (code) => `<p>it's a page</p>\n<script lang="ts">\n${IMPORT}\n${code}\n</script>\n`;
const load = (code) => `${IMPORT}\nexport const load = async () => {\n${code}\n};\n`;
const endpoint = (code) =>
  `${IMPORT}\nexport function GET() {\n${code}\nreturn new Response('');\n}\n`;
const markup = (code) => `<script lang="ts">
${IMPORT}
import { log } from '../log';
${code}
log(m1);
</script>
<p title={debug(m2)}>it's {debug(m3)} and {log(m4)}</p>
<p title="a {debug(m5)}" {...{ id: debug(m6) }}>debug(a)</p>
{#if debug(m7)}
  {@const value = debug(m8)}
  {#each [debug(m9)] as item}{item}{value}{/each}
{/if}
{#each [String] as debug}{debug(1)}{/each}
{#snippet row(text)}<b>{text}{debug(m10)}</b>{/snippet}
{@render row(debug(m11))}
`;
const COMPONENTS = ['Checks', 'Probes', 'Markup', 'Runes'];

testApp('sveltekit', {
  files: {
    'src/log.ts': PRINTER,
    'src/routes/+page.svelte': `<script>
${COMPONENTS.map((name) => `import ${name} from '../parts/${name}.svelte';`).join('\n')}
</script>
${COMPONENTS.map((name) => `<${name} />`).join('')}`,
  },
  server: {
    'src/routes/+page.server.ts': selfChecking(load, 'load'),
    'src/routes/+layout.server.ts': probing(load, 'load'),
    'src/routes/checks/+server.ts': selfChecking(endpoint, 'GET'),
    'src/routes/api/probes/+server.ts': probing(endpoint, 'GET'),
    'src/parts/Runes.svelte': () => ({
      text: script(
        'let count = $state(2);\nconst twice = $derived(count * 2);\ndebug(count, twice);\ndebug.locals();',
      ),
      onServer: [
        'Runes.svelte:6 / function <module> / count = 2 / twice = 4',
        'Runes.svelte:7 / function <module> / count = 2 / twice = <unavailable>',
      ],
    }),
  },
  both: {
    'src/routes/+page.ts': selfChecking(load, 'load'),
    'src/parts/Checks.svelte': selfChecking(script),
    'src/parts/Probes.svelte': probing(script),
    'src/parts/Markup.svelte': writtenOut(markup, { m10: 'row' }),
  },
  paths: ['/', '/checks', '/api/probes'],
  dev: (app, port) => [app.tool('vite'), 'dev', '--host', '127.0.0.1', '--port', port],
  build: (app) => [app.tool('vite'), 'build'],
  start: () => [node, 'build/index.js'],
});
