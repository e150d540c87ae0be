// The modules that the build supplies in the place of those that src/ imports.
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';

const require = createRequire(import.meta.url);
const LOADER = resolve('src/shared/load.ts');
const BUILTIN_LOADER = 'supplied:load-builtin';
/** The loader imports these, so they get only its part for built-ins, or there would be a cycle. */
const BELOW_LOADER = ['file-system', 'mocks'].map((name) => resolve(`src/shared/${name}.ts`));
const BUILTIN = '\0builtin:';

/** The first line of each library's file. */
export const LIBRARY_BANNER = '// From another package: see NOTICES.txt.\n';

/**
 * `require` of a built-in throws once a bundler has put the package into an ES module, and under
 * Jest it may give a mock. `process.getBuiltinModule`, from Node 20.16 on, has neither problem.
 */
const BUILTIN_LOADER_TEXT = `
export function loadBuiltin(name) {
  return process.getBuiltinModule?.(name) ?? require('node:module').createRequire(process.execPath)(name);
}`;

/**
 * On Node, a late `require` goes through a test's mocks of `fs` and of the module registry. So each
 * library's text is read by `readLibraries`, which is quick, and compiled at its first use.
 * The literal `require` serves Bun, Deno and a user's bundle, and makes a bundler include the file.
 */
function loaderText(libraries) {
  const rows = Object.entries(libraries).map(
    ([name, file]) => `'${name}': library('${file}', () => require('./${file}')),`,
  );
  return `
import { readText } from './file-system.js';
import { runtime } from './runtime.js';
import { loadBuiltin } from '${BUILTIN_LOADER}';
export { loadBuiltin };
export const codeFolder = typeof __dirname === 'string' ? __dirname : undefined;
const hasOwnFiles = runtime === 'Node' && /[\\\\/]dist[\\\\/]code$/.test(codeFolder);
function readLibrary(path) {
  try {
    const text = readText(path);
    return text.startsWith(${JSON.stringify(LIBRARY_BANNER)}) ? text : undefined;
  } catch {
    return undefined;
  }
}
function library(file, requireFile) {
  const path = codeFolder + '/' + file;
  return { path, text: undefined, requireFile };
}
function runLibrary({ path, text }) {
  const own = { exports: {} };
  const run = loadBuiltin('node:vm').compileFunction(text, ['module', 'exports'], { filename: path });
  run(own, own.exports);
  return own.exports;
}
const libraries = { ${rows.join('\n')} };
export function readLibraries() {
  if (hasOwnFiles) for (const each of Object.values(libraries)) each.text ??= readLibrary(each.path);
}
export function loadLibrary(name) {
  const found = libraries[name];
  return (found.exports ??= found.text ? runLibrary(found) : found.requireFile());
}`;
}

/** Each export is read once, at import, and those that the importer doesn't use are dropped. */
function builtinText(name) {
  const exports = Object.keys(require(name)).map(
    (key) =>
      `const ${key}_ = /* @__PURE__ */ Reflect.get(builtin, '${key}'); export { ${key}_ as ${key} };`,
  );
  return `import { loadBuiltin } from '${BUILTIN_LOADER}';
const builtin = loadBuiltin('${name}');
export default builtin;
${exports.join('\n')}`;
}

/** A Rolldown plugin. `libraries` maps each name that `loadLibrary` takes to its built file. */
export function suppliedModules(libraries) {
  const files = Object.values(libraries).map((file) => `./${file}`);
  return {
    name: 'supplied-modules',
    resolveId(id, importer) {
      if (id === BUILTIN_LOADER || (id === './load.js' && BELOW_LOADER.includes(importer))) {
        return `\0${BUILTIN_LOADER}`;
      }
      if (importer === `\0${BUILTIN_LOADER}` || (importer === LOADER && files.includes(id))) {
        return { id, external: true };
      }
      // One copy for each importer, so that an entry point reads only the exports that it uses.
      return id.startsWith('node:') ? `${BUILTIN}${id}?${relative('.', importer)}` : undefined;
    },
    load(id) {
      if (id === LOADER) return { code: loaderText(libraries), moduleType: 'js' };
      if (id === `\0${BUILTIN_LOADER}`) return { code: BUILTIN_LOADER_TEXT, moduleType: 'js' };
      if (!id.startsWith(BUILTIN)) return undefined;
      const code = builtinText(id.slice(BUILTIN.length, id.indexOf('?')));
      return { code, moduleType: 'js', map: { mappings: '' } };
    },
  };
}
