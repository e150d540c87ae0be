// Which network paths a dump or a map can reach, with Windows' rules for paths and a disk in memory.
import { beforeEach, expect, test, vi } from 'vitest';
import { FrameMapper } from '../../src/dump/map/frame-mapper.ts';
import { readSource } from '../../src/source/files.ts';
import { followMaps } from '../../src/source/originals.ts';

const { disk, touched } = vi.hoisted(() => ({ disk: new Map(), touched: [] }));

vi.mock('node:path', async (original) => {
  const { win32, posix } = await original();
  return { ...win32, posix, default: win32 };
});

vi.mock('node:url', async (original) => {
  const url = await original();
  return { ...url, fileURLToPath: (name) => url.fileURLToPath(name, { windows: true }) };
});

vi.mock('node:fs', () => ({
  realpathSync: (path) => (touched.push(path), path),
  readFileSync: (path) => Buffer.from(disk.get(path)),
  statSync: (path) => ({ isDirectory: () => !disk.has(path) }),
  readdirSync: (folder) =>
    [...disk.keys()]
      .filter((path) => path.startsWith(folder))
      .map((path) => ({ name: path.slice(folder.length + 1), isDirectory: () => false })),
}));

vi.mock('../../src/shared/load.ts', () => {
  const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  return { loadBuiltin: require, loadLibrary: require, readLibraries() {} };
});

vi.mock('../../src/shared/file-system.ts', () => {
  let version = 0;
  return {
    readText: (path) => disk.get(path),
    statusOf(path) {
      touched.push(path);
      return disk.has(path) ? { ino: version++, size: 1, mtimeMs: 0, ctimeMs: 0 } : undefined;
    },
    isRegularFile: () => true,
    realWorkingDirectory: () => 'C:\\app',
  };
});

beforeEach(() => {
  disk.clear();
  touched.length = 0;
});

const mapOf = (fields) => JSON.stringify({ version: 3, mappings: 'AACA', ...fields });
const resolveFrame = (file, options = {}) =>
  new FrameMapper(options).resolve({ function: null, file, line: 1, column: 1 });

const OTHER_HOST = [
  '\\\\other\\share\\',
  '//other/share/',
  '/\\other/share/',
  '%5C%5Cother%5Cshare%5C',
  '%2F%2fother/share/',
  '\\\\?\\UNC\\other\\share\\',
  'file://other/share/',
  'FILE://other/share/',
];

test.each(OTHER_HOST)('a frame, a link or a source in %s is never looked at', (folder) => {
  const inner = 'f();\n//# sourceMappingURL=b.js.map';
  const maps = [
    { sources: [`${folder}b.js`] },
    { sources: [`${folder}b.js`], sourcesContent: [inner] },
    { sources: ['b.js'], sourceRoot: folder },
  ];
  const links = [`${folder}a.js.map`, ...maps.map((map) => `data:;base64,${btoa(mapOf(map))}`)];
  resolveFrame(`${folder}a.js`);
  for (const home of ['C:\\app', '\\\\mine\\share\\app']) {
    for (const link of links) {
      disk.set(`${home}\\a.js`, `f();\n//# sourceMappingURL=${link}`);
      resolveFrame('https://example.test/a.js', { maps: home });
      followMaps(readSource(`${home}\\a.js`), { line: 1, column: 1 });
    }
  }
  expect(touched).toContain('\\\\mine\\share\\app\\a.js');
  expect(touched.filter((path) => /^[\\/]{2}(?!mine)/.test(path))).toEqual([]);
});

test("the user's own network folder is read, and so are the sources on its share", () => {
  disk.set('\\\\mine\\share\\dist\\a.js.map', mapOf({ sources: ['../src/a.ts'] }));
  disk.set('\\\\mine\\share\\src\\a.ts', 'function total() {\nf(); }');
  expect(resolveFrame('/srv/a.js', { maps: '\\\\mine\\share\\dist' }).original).toEqual({
    function: 'total',
    file: '\\\\mine\\share\\src\\a.ts',
    line: 2,
    column: 1,
  });
});
