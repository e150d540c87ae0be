import {
  IMPORT,
  PRINTER,
  probing,
  selfChecking,
  testApp,
  writtenOut,
} from '../support/component-apps.ts';
import { node } from '../support/frameworks.ts';

const frontmatter = (code) => `---\n${IMPORT}\n${code}\n---\n<p>it's a page</p>\n`;
const script = (code) =>
  `---\nconst debug = 1;\n---\n<p>{debug}</p>\n<script>console.info();</script>\n<script>\n${IMPORT}\n${code}\n</script>\n`;
const endpoint = (code) =>
  `${IMPORT}\nexport function GET() {\n${code}\nreturn new Response('');\n}\n`;
const markup = (code) => `---
${IMPORT}
import { log } from '../log';
${code}
log(m1); String(debug(m9));
---
<p title={debug(m2)}>it's {debug(m3)} and {log(m4)}</p>
<p title=\`a \${debug(m5)}\` {...{ id: debug(m6) }}>debug(a)</p>
{[1].map(() => (
  <b id={debug(m7)}>it's {debug(m8)}</b>
))}
{[String].map((debug) => <i>{debug(1)}</i>)}
<p is:raw>{debug(a)}</p>
`;
const COMPONENTS = ['Checks', 'Probes', 'Markup', 'ScriptChecks', 'ScriptProbes', 'ScriptPrinter'];

testApp('astro', {
  files: {
    'src/log.ts': PRINTER,
    'src/pages/index.astro': `---
${COMPONENTS.map((name) => `import ${name} from '../parts/${name}.astro';`).join('\n')}
---
<html><body>${COMPONENTS.map((name) => `<${name} />`).join('')}</body></html>`,
  },
  server: {
    'src/parts/Checks.astro': selfChecking(frontmatter),
    'src/parts/Probes.astro': probing(frontmatter),
    'src/parts/Markup.astro': writtenOut(markup, { m7: '<anonymous>', m8: '<anonymous>' }),
    'src/pages/checks.ts': selfChecking(endpoint, 'GET'),
    'src/pages/probes.ts': probing(endpoint, 'GET'),
  },
  browser: {
    'src/parts/ScriptChecks.astro': selfChecking(script),
    'src/parts/ScriptProbes.astro': probing(script),
    'src/parts/ScriptPrinter.astro': writtenOut((code) =>
      script(`import { log } from '../log';\n${code}\nlog(m1);`),
    ),
  },
  paths: ['/', '/checks', '/probes'],
  dev: (app, port) => [
    app.tool('astro'),
    'dev',
    '--ignore-lock',
    '--host',
    '127.0.0.1',
    '--port',
    port,
  ],
  build: (app) => [app.tool('astro'), 'build'],
  start: () => [node, 'dist/server/entry.mjs'],
});
