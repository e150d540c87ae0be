// A user who steps into the package must arrive in its TypeScript source, comments included.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { installedPackage, project } from '../support/project.ts';

const root = installedPackage();

/** The files of src/ that a map holds, each as `[name, text]`. */
function sourcesOf(mapFile) {
  const { sources, sourcesContent } = JSON.parse(readFileSync(mapFile, 'utf8'));
  return sources
    .map((source, index) => [relative(root, join(dirname(mapFile), source)), sourcesContent[index]])
    .filter(([name]) => name.startsWith(`src${sep}`));
}

test('the maps in dist/ are linked from their scripts, and hold the text of src/', () => {
  const maps = readdirSync(join(root, 'dist'), { recursive: true })
    .filter((name) => name.endsWith('.map'))
    .map((name) => join(root, 'dist', name));
  for (const map of maps) {
    const link = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(readFileSync(map.slice(0, -4), 'utf8'));
    expect(link && join(dirname(map), link[1])).toBe(map);
  }
  const sources = maps.flatMap(sourcesOf);
  const differing = sources.filter(([name, text]) => text !== readFileSync(name, 'utf8'));
  // The build supplies its own version of this one module.
  expect(differing.map(([name]) => name)).toEqual([join('src/shared/load.ts')]);
  const folders = new Set(sources.map(([name]) => name.split(sep)[1]));
  expect(readdirSync('src').filter((name) => !folders.has(name) && name !== 'entries')).toEqual([]);
});

test('Node maps a frame of the package to the line of src/ that throws', () => {
  const place = project({
    'main.cjs':
      "try { require('whereami-ts').wraps(Math.max, Math.max); } catch (error) { console.log(error.stack); }",
  });
  const { stdout } = place.run([process.execPath, '--enable-source-maps', 'main.cjs']);
  const [, file, line] = /at .*?\((.+):(\d+):\d+\)/.exec(stdout);
  const lines = readFileSync(relative(root, file), 'utf8').split('\n');
  expect(file).toMatch(/\.ts$/);
  expect(lines[line - 1]).toContain('throw new WhereamiError(');
});
