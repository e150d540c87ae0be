import { expect, test } from 'vitest';
import { proveMinifiedRedaction } from '../support/minified-traces.ts';
import { project } from '../support/project.ts';

test('an ignored rejection is one unhandled rejection, and a caught one is none', () => {
  const code = `import { traced } from 'whereami-ts';
    process.on('unhandledRejection', (reason) => console.log(reason));
    for (const fail of [traced(async (why) => { throw why; }), traced((why) => Promise.reject(why))]) {
      fail('ignored');
      fail('caught').catch(() => {});
    }`;
  expect(project({ 'main.mjs': code }).run([process.execPath, 'main.mjs']).stdout).toBe(
    'ignored\nignored\n',
  );
});

proveMinifiedRedaction([['Node', 'minify', [process.execPath]]]);
