import { spawnSync } from 'node:child_process';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject } from 'vitest';
import { binCommand } from '../../scripts/commands.js';

/** The package of each tool that is not named after its package. */
const PACKAGES = { attw: '@arethetypeswrong/cli', tsc: 'typescript' };

/** The start of a command that runs a development tool, as in `place.run([tool('tsx'), 'main.ts'])`. */
export const tool = (name) => binCommand(join('node_modules', PACKAGES[name] ?? name), name);

/** The folder outside the checkout in which the packed package is installed. */
function home() {
  const folder = inject('home');
  if (folder) return folder;
  throw new Error('A unit test has no installed package. Move it to test/packed or test/matrix.');
}

export const installedPackage = () => join(home(), 'node_modules/whereami-ts');
export const whereamiCommand = () => binCommand(installedPackage(), 'whereami');

/** The test runner's own variables would change how a child behaves, and extra certificates slow its start. */
export function cleanEnvironment(extra = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(VITEST|WHEREAMI|NODE_(ENV|EXTRA_CA_CERTS|OPTIONS|PATH|V8)|NO_COLOR|FORCE_COLOR|npm_)/.test(
        name,
      ),
  );
  return { ...Object.fromEntries(inherited), ...extra };
}

/** A folder with these files, from which the installed package can be imported. */
export function project(files = {}, parent = home()) {
  return projectAt(mkdtempSync(join(parent, 'project-'))).write(files);
}

export function projectAt(folder) {
  const self = {
    folder,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    /** The text of every file in a folder whose name matches. */
    readMatching: (subfolder, pattern) =>
      readdirSync(join(folder, subfolder))
        .filter((name) => pattern.test(name))
        .map((name) => self.read(join(subfolder, name)))
        .join(''),
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        const isText = typeof content === 'string' || Buffer.isBuffer(content);
        writeFileSync(join(folder, name), isText ? content : JSON.stringify(content));
      }
      return self;
    },
    /** Whatever the exit code. */
    attempt(command, { env = {}, ...options } = {}) {
      const [program, ...parameters] = command.flat();
      return spawnSync(program, parameters, {
        cwd: folder,
        encoding: 'utf8',
        env: cleanEnvironment(env),
        timeout: 150_000,
        maxBuffer: 2 ** 28,
        ...options,
      });
    },
    run(command, options) {
      const result = self.attempt(command, options);
      expect(result.status, `${command.flat().join(' ')}\n${result.stdout}${result.stderr}`).toBe(
        0,
      );
      return result;
    },
    /** Standard output and standard error as one text, in the order in which they were written. */
    combinedOutput(command, options) {
      const descriptor = openSync(self.path('output.log'), 'w');
      const stdio = ['ignore', descriptor, descriptor];
      const { status } = self.attempt(command, { ...options, stdio });
      closeSync(descriptor);
      const output = self.read('output.log');
      expect(status, `${command.flat().join(' ')}\n${output}`).toBe(0);
      return output;
    },
  };
  return self;
}

/** The lines that a command prints to standard error, in the `line` layout. */
export function printed(place, command, env = {}) {
  const { stderr } = place.run(command, { env: { WHEREAMI_LAYOUT: 'line', ...env } });
  return stderr.split('\n').filter(Boolean);
}

/** The number of the line that holds `marker`. */
export function lineOf(text, marker) {
  expect(text).toContain(marker);
  return text.slice(0, text.indexOf(marker)).split('\n').length;
}

export const IMPORT = "import { debug, createDebug, configure } from 'whereami-ts';";

/** What one ES module prints. `code` starts on line 1. */
export function printedBy(code, flags = []) {
  return printed(project({ 'main.mjs': `${IMPORT} ${code}` }), [
    process.execPath,
    ...flags,
    'main.mjs',
  ]);
}
