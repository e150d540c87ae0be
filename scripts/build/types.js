import nodePath, { posix } from 'node:path';
import ts from 'typescript';

/** The name below `folder` of a file's declarations, with forward slashes on every platform. */
export function declarationName(file, folder, path = nodePath) {
  return path
    .relative(folder, file)
    .replaceAll(path.sep, '/')
    .replace(/(?:\.d)?\.ts$/, '.d.ts');
}

/** The declaration files that the entry points reach, as a map from a name in dist/types/ to its text. */
export function declarationsFor(entries) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const emitting = {
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    stripInternal: true,
    newLine: ts.NewLineKind.LineFeed,
  };
  const all = new Map();
  ts.createProgram(entries, { ...options, ...emitting }).emit(undefined, (file, text) => {
    all.set(declarationName(file, 'src'), text);
  });
  const reached = new Set(entries.map((file) => declarationName(file, 'src')));
  for (const file of reached) {
    for (const { fileName } of ts.preProcessFile(all.get(file)).importedFiles) {
      if (fileName === 'typescript') throw new Error(`${file} makes users need the compiler`);
      if (fileName.startsWith('.'))
        reached.add(posix.join(posix.dirname(file), fileName.replace(/js$/, 'd.ts')));
    }
  }
  return new Map([...reached].map((file) => [file, all.get(file)]));
}
