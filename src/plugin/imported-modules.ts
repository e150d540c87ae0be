// Finds the project's own modules through which a file reaches this package, as when it imports
// `log` from a module that says `export const log = createDebug()`. This runs for every file of a
// build, so it reads import and export statements by pattern and parses nothing. A pattern may find
// too much, which only costs a parse.
import { dirname, isAbsolute, join } from 'node:path';
import { memoize } from '../shared/cache.js';
import { PACKAGE_NAME } from '../shared/package.js';
import type { SourceText } from '../shared/position.js';
import { isFile, readSource } from '../source/files.js';

/** The bundler's answer: an absolute path, or anything else for a module that is not a file. */
export type Resolve = (specifier: string, importer: string) => Promise<string | undefined>;

/** For each specifier in a file that may lead to this package, the module that it names. */
export type ImportedModules = ReadonlyMap<string, ImportedModule>;

export interface ImportedModule {
  /** It reads its own imports from `imports`. */
  readonly source: SourceText;
  readonly imports: ImportedModules;
}

/** A source that reads these modules and no others, since only the bundler knows how it resolves. */
export function withImports(source: SourceText, modules: ImportedModules): SourceText {
  if (modules.size === 0) return withoutImports(source);
  return { ...source, readImport: (specifier) => modules.get(specifier)?.source };
}

/** The same object for each version of a file, so that it is parsed once for all its importers. */
const withoutImports = memoize((source: SourceText): SourceText => ({
  ...source,
  readImport: undefined,
}));

/** A file without a match neither imports this package nor names one of its globals. */
export const MAY_USE_PACKAGE = new RegExp(`['"]${PACKAGE_NAME}['"/]|\\b(?:debug|traced)\\b`);
const PROJECT_SCRIPT = /^(?!.*[\\/]node_modules[\\/]).*\.(?:[cm]?[jt]s|[jt]sx)$/;
const ENDINGS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];
const MAXIMUM_DEPTH = 8;

const IMPORT =
  /\b(import|export)\b(?!\s+type\s)([\w$\s{},*\u0080-\uffff]{1,4000}?)\bfrom\s*['"]([^'"\n]+)['"]|(?:\b(?:const|let|var)\b([\w$\s{},:]{1,1000})=\s*(?:await\s+)?)?\b(?:require|import)\(\s*['"]([^'"\n]+)['"]/g;
/** The names in `export { a }`, and the first name in `export const b = a…` or `export default a…`. */
const EXPORTED_NAMES =
  /\bexport\s*\{([^}]*)\}(?!\s*from)|(?:\bexport\s+(?:default\s|(?:const|let|var)\s[^=;]{1,200}=)|\bexports\b[\w$.]*\s*=)\s*(?!function\b|class\b|async\b)([\w$]+)/g;
const WORD = /[\w$]+|[^\0-\x7f]/g;
const IMPORT_STATEMENT = /^import [\w$\s{},*]{1,4000}?\bfrom\s*(?:'[^'\n]+'|"[^"\n]+")/gm;
/** The parts of an import's clause that are not names in the importing file. */
const EXPORTED_AS = /(?:[\w$]+|\*)\s+as\s(?=\s*[^\s,}])/g;
/** The names that are whole items of a list, as `a` and `c` are in `[a, b(), c]` and `{ a, b: d, c }`. */
const LISTED_NAMES = /[[{,]\s*[\w$]+\s*(?=[\]},])/g;

interface Import {
  readonly specifier: string;
  /** The text that names its bindings. */
  readonly clause: string;
  readonly isReexport: boolean;
  /** It is an `import` statement, so its values are reached only through the names in its clause. */
  readonly isStatic: boolean;
}

function importsIn(text: string): Import[] {
  return Array.from(text.matchAll(IMPORT), ([, keyword, clause, from, declared, loaded]) => ({
    specifier: from ?? loaded!,
    clause: clause ?? declared ?? '',
    isReexport: keyword === 'export',
    isStatic: keyword === 'import',
  })).filter(({ specifier }) => !specifier.startsWith('node:'));
}

/** The specifiers of the imports whose values a module may pass on, directly or as a new printer. */
const passedOnBy = memoize(({ text }: SourceText): string[] => {
  const names = [...text.matchAll(EXPORTED_NAMES)].flatMap(
    ([, list, name]) => name ?? list!.split(/[\s,]+/),
  );
  // In `const log = createDebug(); export { log }`, the exported name is not the imported one.
  if (names.length > 0) names.push('createDebug', 'debug');
  const isPassedOn = ({ specifier, clause, isReexport }: Import): boolean =>
    isReexport ||
    (specifier === PACKAGE_NAME && names.length > 0) ||
    clause.split(/[^\w$]+/).some((word) => word !== '' && names.includes(word));
  return importsIn(text)
    .filter(isPassedOn)
    .map(({ specifier }) => specifier);
});

/**
 * The specifiers in a file that the bundler has to resolve. Asking it is slow, so one is left out if
 * the file can't be calling what it imports, or if it plainly names a file that passes nothing on.
 */
export function candidateImports({ file, text }: SourceText): string[] {
  const imports = importsIn(text).filter(
    ({ specifier, isReexport }) => !isReexport && specifier !== PACKAGE_NAME,
  );
  if (imports.length === 0) return [];
  const used = wordsInUse(text);
  const isUsed = ({ clause, isStatic }: Import): boolean =>
    !isStatic || (clause.replace(EXPORTED_AS, '').match(WORD) ?? []).some((word) => used.has(word));
  const specifiers = imports.filter(isUsed).map(({ specifier }) => specifier);
  return [...new Set(specifiers)].filter((specifier) => mayLeadToPackage(specifier, file));
}

/**
 * The words of a file, apart from its `import` statements and the names that it only lists. A table
 * of routes or of plugins imports many modules in that way, and none of them has to be read.
 */
function wordsInUse(text: string): Set<string> {
  return new Set(text.replace(IMPORT_STATEMENT, ';').replace(LISTED_NAMES, '').match(WORD));
}

function mayLeadToPackage(specifier: string, importer: string): boolean {
  if (!specifier.startsWith('.')) return true;
  const path = join(dirname(importer), specifier);
  const file = isFile(path) ? path : ENDINGS.map((ending) => path + ending).find(isFile);
  if (file === undefined) return true;
  const source = PROJECT_SCRIPT.test(file) ? readSource(file) : undefined;
  return source !== undefined && passedOnBy(source).length > 0;
}

/** `importers` are the files on the way to `importer`, which ends a cycle of re-exports. */
export async function findImportedModules(
  importer: string,
  specifiers: readonly string[],
  resolve: Resolve,
  importers: readonly string[] = [],
): Promise<ImportedModules> {
  const modules = new Map<string, ImportedModule>();
  const follow = async (specifier: string): Promise<void> => {
    // An import that can't be resolved is the bundler's to report.
    const file = (await resolve(specifier, importer).catch(() => undefined))?.replace(/\?.*/, '');
    if (!file || !isAbsolute(file) || !PROJECT_SCRIPT.test(file) || importers.includes(file))
      return;
    const source = readSource(file);
    if (!source) return;
    const passedOn = passedOnBy(source);
    const next = passedOn.filter((each) => each !== PACKAGE_NAME && mayLeadToPackage(each, file));
    const imports = await findImportedModules(file, next, resolve, [...importers, importer]);
    if (imports.size > 0 || passedOn.includes(PACKAGE_NAME))
      modules.set(specifier, { source: withImports(source, imports), imports });
  };
  if (importers.length < MAXIMUM_DEPTH) await Promise.all(specifiers.map(follow));
  return modules;
}

/** The files of these modules and of those that they lead through. */
export function filesOf(modules: ImportedModules): string[] {
  return [...modules.values()].flatMap(({ source, imports }) => [source.file, ...filesOf(imports)]);
}
