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

interface Import {
  readonly specifier: string;
  /** The text that names its bindings. */
  readonly clause: string;
  readonly isReexport: boolean;
}

function importsIn(text: string): Import[] {
  return Array.from(text.matchAll(IMPORT), ([, keyword, clause, from, declared, loaded]) => ({
    specifier: from ?? loaded!,
    clause: clause ?? declared ?? '',
    isReexport: keyword === 'export',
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
 * The specifiers in a file that the bundler has to resolve. Asking it is slow, so a relative one is
 * left out if the file that it plainly names passes nothing on.
 */
export function candidateImports({ file, text }: SourceText): string[] {
  const specifiers = importsIn(text).flatMap(({ specifier, isReexport }) =>
    isReexport || specifier === PACKAGE_NAME ? [] : [specifier],
  );
  return [...new Set(specifiers)].filter((specifier) => mayLeadToPackage(specifier, file));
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
