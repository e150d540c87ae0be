// The path handling of src/, with Windows' rules for paths and file URLs and a disk in memory.
import { expect, test, vi } from 'vitest';
import { isOwnFile } from '../../src/callsite/own-code.ts';
import { displayPath } from '../../src/print/paths.ts';
import { pathOf } from '../../src/source/files.ts';
import { resolveMapUrl } from '../../src/source/urls.ts';

vi.mock('node:path', async (original) => {
  const { win32 } = await original();
  return { ...win32, default: win32 };
});

vi.mock('node:url', async (original) => {
  const url = await original();
  return { ...url, fileURLToPath: (name) => url.fileURLToPath(name, { windows: true }) };
});

vi.mock('../../src/shared/load.ts', () => ({ loadBuiltin: process.getBuiltinModule }));

vi.mock('../../src/shared/file-system.ts', async () => {
  const { normalize } = await import('node:path');
  const disk = new Map([
    ['C:\\app\\package.json', '{ "name": "app" }'],
    ['C:\\app\\dist\\50%25.js.map', '{}'],
    ['D:\\linked\\package.json', '{ "name": "whereami-ts" }'],
  ]);
  const readText = (file) => disk.get(normalize(file));
  const statusOf = (file) =>
    disk.has(normalize(file))
      ? { ino: 1, size: readText(file).length, mtimeMs: 0, ctimeMs: 0 }
      : undefined;
  return {
    readText,
    statusOf,
    isRegularFile: () => true,
    realWorkingDirectory: () => process.cwd(),
  };
});

test.each([
  ['C:\\app', 'C:\\app\\src\\a.ts', 'src\\a.ts'],
  ['C:\\app', 'c:\\app\\a.ts', 'a.ts'],
  ['C:\\app', 'C:/app/src/a.ts', 'src/a.ts'],
  ['C:\\', 'C:\\app\\a.ts', 'app\\a.ts'],
  ['C:\\app', 'C:\\apple\\a.ts', 'C:\\apple\\a.ts'],
  ['C:\\app', 'D:\\app\\a.ts', 'D:\\app\\a.ts'],
  ['\\\\host\\share\\app', '\\\\host\\share\\app\\a.ts', 'a.ts'],
])('from %s, %s is shown as %s', (directory, file, shown) => {
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(directory);
  const result = displayPath(file);
  cwd.mockRestore();
  expect(result).toBe(shown);
});

test.each([
  ['C:\\app\\a.js', 'C:\\app\\a.js'],
  ['file:///C:/my%20app/a.js', 'C:\\my app\\a.js'],
  ['file:///C:/app/a.js?t=1', 'C:\\app\\a.js'],
  ['\\\\host\\share\\a.js', '\\\\host\\share\\a.js'],
  ['file:///app/a.js', undefined],
  ['C:a.js', undefined],
  ['app\\a.js', undefined],
  ['node:fs', undefined],
])('the script name %s is the path %s', (name, path) => {
  expect(pathOf(name)).toBe(path);
});

test.each([
  ['a.js.map', 'C:\\app\\dist\\a.js.map'],
  ['../src/my%20a.ts', 'C:\\app\\src\\my a.ts'],
  ['..\\src\\a.ts', 'C:\\app\\src\\a.ts'],
  ['50%25.js.map', 'C:\\app\\dist\\50%25.js.map'],
  ['D:\\maps\\a.js.map', 'D:\\maps\\a.js.map'],
  ['D:/maps/a.js.map', 'D:\\maps\\a.js.map'],
  ['file:///D:/maps/a.js.map', 'D:\\maps\\a.js.map'],
  ['https://example.test/a.js.map', undefined],
  ['\\\\host\\share\\a.js.map', undefined],
  ['//host/share/a.js.map', undefined],
])('the reference %s in a built file names %s', (reference, path) => {
  expect(resolveMapUrl(reference, 'C:\\app\\dist\\a.js')).toBe(path);
});

test.each([
  ['C:\\app\\node_modules\\whereami-ts\\dist\\code\\shared-core.js', true],
  ['C:\\src\\app\\node_modules\\whereami-ts\\src\\trace\\wrap.ts', true],
  ['D:\\linked\\dist\\index.js', true],
  ['D:\\linked\\test\\a.test.ts', false],
  ['C:\\app\\src\\a.ts', false],
  ['C:\\app\\node_modules\\not-whereami-ts\\dist\\index.js', false],
])("%s is the package's own: %s", (file, isOwn) => {
  expect(isOwnFile(file)).toBe(isOwn);
});
