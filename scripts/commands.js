// Commands that start without a shell on every platform, each as `[program, ...parameters]`.
// On Windows, `npm` and the entries of node_modules/.bin are .cmd files, which only a shell can start.
import { readFileSync } from 'node:fs';
import nodePath from 'node:path';

/** The command `name` of an installed package, as Node and the script that its manifest names. */
export function binCommand(packageFolder, name) {
  const { bin } = JSON.parse(readFileSync(nodePath.join(packageFolder, 'package.json'), 'utf8'));
  const script = typeof bin === 'string' ? bin : bin?.[name];
  if (!script) throw new Error(`The package in ${packageFolder} has no command ${name}`);
  return [process.execPath, nodePath.resolve(packageFolder, script)];
}

/** The npm that started this process, or else the one that came with Node, or the one on the PATH. */
export function npmCommand({ env, execPath, platform } = process) {
  const path = platform === 'win32' ? nodePath.win32 : nodePath.posix;
  // Yarn and pnpm set this variable too, to their own scripts.
  if (path.basename(env.npm_execpath ?? '') === 'npm-cli.js') return [execPath, env.npm_execpath];
  if (platform !== 'win32') return ['npm'];
  return [execPath, path.join(path.dirname(execPath), 'node_modules/npm/bin/npm-cli.js')];
}
