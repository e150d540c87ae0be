import { expect, test } from 'vitest';
import { libraryProject } from '../support/register.ts';
import { bun, deno, nodes } from './binaries.ts';

const MAIN = "import lib from './out.js';\nconsole.log(lib.fail(), lib.direct());";
const files = { 'setup.mjs': "import 'whereami-ts/register';", 'main.mjs': MAIN };

test.each(nodes)('%s maps frames and eval origins, also with frozen intrinsics', (_name, node) => {
  const place = libraryProject(files);
  const run = (...flags) => place.run([node, flags, '--import', './setup.mjs', 'main.mjs']).stdout;
  expect(run()).toContain(`fail (${place.path('lib.ts')}:4:10)`);
  expect(run('--permission', '--allow-fs-read=*')).toContain(
    `eval at direct (${place.path('lib.ts')}:6:`,
  );
  expect(run('--frozen-intrinsics')).toContain(`${place.path('lib.ts')}:4:10`);
});

test.each([
  ['Bun', [bun]],
  ['Deno', deno],
])('%s prints the same stacks with it as without', (_name, command) => {
  const place = libraryProject({
    ...files,
    'setup.mjs': '',
    'main.mjs': `import './setup.mjs';${MAIN}`,
  });
  const without = place.run([command, 'main.mjs']).stdout;
  place.write({ 'setup.mjs': files['setup.mjs'] });
  expect(place.run([command, 'main.mjs']).stdout).toBe(without);
});
