import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { shop } from '../support/shop.ts';

const place = shop();
const trace = (message, at = place.at[0]) => `Error: ${message}\n    at n (dist/app.js:${at})\n`;
const onTerminal = (line, env = {}) =>
  place.attempt(
    ['script', '-qec', `stty cols 40; ${place.command.join(' ')} ${line}`, '/dev/null'],
    { env: { TERM: 'xterm', ...env }, input: '' },
  ).stdout;

test('a closed pipe is quiet', () => {
  place.write({ 'many.log': trace('boom').repeat(20_000) });
  expect(
    place.run(['bash', '-o', 'pipefail', '-c', `${place.command.join(' ')} many.log | head -n 1`]),
  ).toMatchObject({ stdout: 'Error: boom\n', stderr: '' });
});

test.skipIf(process.platform !== 'linux')(
  'on a terminal: colour, its width, a prompt, and progress',
  () => {
    place.write({ 'one.log': trace('boom'), 'long.log': 'a line\n'.repeat(1_300_000) });
    const shown = onTerminal('one.log');
    expect(shown).toContain('\x1b[35mthrow');
    expect(
      Math.max(
        ...stripVTControlCharacters(shown)
          .split('\r\n')
          .map((line) => line.length),
      ),
    ).toBe(40);
    expect(onTerminal('one.log', { NO_COLOR: '1' })).not.toContain('\x1b');
    expect(onTerminal('')).toContain('paste a stack trace');
    expect(onTerminal('long.log --rewrite >/dev/null')).toContain('reading long.log: 100%');
    // The reader of a pipe prints to the same terminal, so progress ends with the first result.
    const piped = onTerminal('long.log --rewrite | tail -n 1');
    expect(piped).not.toContain('100%');
    expect(piped).toContain('%\r\x1b[K');
  },
);
