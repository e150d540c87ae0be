// Runs a command in a real terminal, and reads what is left on its screen.
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';

const ENDED = 'the command has ended';
/** On a build server or under a coding agent, runners switch to a reporter that never redraws. */
const KEPT_VARIABLES = ['PATH', 'HOME', 'TMPDIR'];

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Lets a project import development dependencies of the checkout. */
export function withPackages(place, ...names) {
  for (const name of names) {
    const link = place.path(`node_modules/${name}`);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  return place;
}

/**
 * The screen, with what has scrolled off it, once the command has ended or `until` has appeared.
 * `keys` are typed at that point, and the screen is then read when the command has ended.
 */
export async function finalScreen(place, command, { until = ENDED, keys, redirect = '' } = {}) {
  const tmux = (...words) =>
    place.run(['tmux', '-u', '-f', '/dev/null', '-S', place.path('tmux'), ...words]).stdout;
  const capture = () => tmux('capture-pane', '-p', '-J', '-e', '-S', '-');
  async function waitFor(text) {
    const deadline = Date.now() + 150_000;
    while (!stripVTControlCharacters(capture()).includes(text)) {
      if (Date.now() > deadline) throw new Error(`"${text}" never appeared:\n${capture()}`);
      await sleep(300);
    }
  }
  const variables = KEPT_VARIABLES.filter((name) => process.env[name]).map(
    (name) => `${name}=${process.env[name]}`,
  );
  const words = ['env', '-i', 'TERM=xterm-256color', ...variables, ...command.flat()];
  const script = `trap : INT; ${words.map(quoted).join(' ')} ${redirect}; echo; echo ${ENDED}; read end`;
  tmux('new-session', '-d', '-x', '120', '-y', '40', 'sh', '-c', script);
  try {
    await waitFor(until);
    if (keys) {
      tmux('send-keys', ...keys);
      await waitFor(ENDED);
    }
    const colored = capture();
    return { colored, text: stripVTControlCharacters(colored).replace(/ +$/gm, '') };
  } finally {
    tmux('kill-server');
  }
}
