import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The declaration files that the entry points reach, as a map from a name in dist/ to its text. */
export function declarationsFor(entries) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  const emitting = {
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    stripInternal: true,
  };
  const all = new Map();
  ts.createProgram(entries, { ...options, ...emitting }).emit(undefined, (file, text) => {
    all.set(relative('src', resolve(file)), text);
  });
  const reached = new Set(entries.map((file) => relative('src', file).replace(/ts$/, 'd.ts')));
  for (const file of reached) {
    for (const { fileName } of ts.preProcessFile(all.get(file)).importedFiles) {
      if (fileName === 'typescript') throw new Error(`${file} makes users need the compiler`);
      if (fileName.startsWith('.'))
        reached.add(join(dirname(file), fileName.replace(/js$/, 'd.ts')));
    }
  }
  return new Map([...reached].map((file) => [file, all.get(file)]));
}
