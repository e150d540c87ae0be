import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, inject } from 'vitest';

export const tool = (name) => resolve('node_modules/.bin', name);

/** The test runner's own variables would change how a child behaves. */
export function cleanEnvironment(extra = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(VITEST|WHEREAMI|NODE_(ENV|OPTIONS|PATH|V8)|NO_COLOR|FORCE_COLOR|npm_)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...extra };
}

/** A folder with these files, from which the installed package can be imported. */
export function project(files = {}, parent = inject('home')) {
  const folder = mkdtempSync(join(parent, 'project-'));
  const self = {
    folder,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        const isText = typeof content === 'string' || Buffer.isBuffer(content);
        writeFileSync(join(folder, name), isText ? content : JSON.stringify(content));
      }
      return self;
    },
    /** Whatever the exit code. */
    attempt([command, ...parameters], { env = {}, ...options } = {}) {
      return spawnSync(command, parameters, {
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
      expect(result.status, `${command.join(' ')}\n${result.stdout}${result.stderr}`).toBe(0);
      return result;
    },
  };
  return self.write(files);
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
