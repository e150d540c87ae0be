import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project } from './project.ts';

const PROGRAM = `import { configure, traced } from 'whereami-ts';
  configure({ redact: [/token/i], traceFile: 'trace.json' });
  function getToken(token, ...moreTokens) { return token + moreTokens.length; }
  function* eachToken([token]) { yield token; throw token; }
  traced(getToken)('secret', 'secret');
  traced(getToken, { name: 'auth' })('secret', { token: 'secret', user: 'ann' });
  try { Array.from(traced(eachToken)(['secret'])); } catch {}`;

/** Each row is a runtime's name, an option of esbuild, and the start of a command. */
export function proveMinifiedRedaction(rows) {
  test.each(rows)('%s hides what a minifier has renamed (%s)', (_name, option, command) => {
    const { code } = transformSync(PROGRAM, { [option]: true, format: 'esm' });
    expect(code).not.toContain('getToken');
    const place = project({ 'main.mjs': code });
    const { stderr } = place.run([...command, 'main.mjs']);
    for (const text of [stderr, place.read('trace.json')]) {
      expect(text).toContain("{ token: [redacted], user: 'ann' }");
      expect(text).not.toContain('secret');
    }
  });
}
