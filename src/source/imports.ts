import { dirname, extname, isAbsolute, join } from 'node:path';

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];

/**
 * The paths that an import may name, likeliest first. Bun can say which it is. Elsewhere only a
 * relative specifier is followed, since aliases and packages are the runner's to resolve.
 */
export function importCandidates(specifier: string, importer: string): string[] {
  if (!isAbsolute(importer)) return [];
  const bun = Reflect.get(globalThis, 'Bun') as { resolveSync(name: string, from: string): string };
  try {
    if (bun) return [bun.resolveSync(specifier, dirname(importer))];
  } catch {
    return [];
  }
  if (!/^\.\.?(?:\/|$)/.test(specifier)) return [];
  const path = join(dirname(importer), specifier);
  // TypeScript names its modules by the files that they compile to.
  const typed = /\.[cm]?jsx?$/.test(path) ? [path.replace(/js(x?)$/, 'ts$1')] : [];
  const named = EXTENSIONS.includes(extname(path)) ? [path] : [];
  const completed = [path, join(path, 'index')].flatMap((stem) =>
    EXTENSIONS.map((each) => stem + each),
  );
  return /\.[cm]?tsx?$/.test(importer)
    ? [...typed, ...named, ...completed]
    : [...named, ...typed, ...completed];
}
