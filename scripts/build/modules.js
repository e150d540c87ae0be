// The two kinds of module that the build supplies in the place of those that src/ imports.
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';

const require = createRequire(import.meta.url);
const LOADER = resolve('src/shared/load.ts');
const BUILTIN = '\0builtin:';

/**
 * `require` of a built-in throws once a bundler has put the package into an ES module, and under
 * Jest it may give a mock. `process.getBuiltinModule`, from Node 20.16 on, has neither problem.
 * Each library has a literal `require`, so that a bundler includes its file.
 */
function loaderText(libraries) {
  const cases = Object.entries(libraries).map(
    ([name, file]) => `case '${name}': return require('./${file}');`,
  );
  return `
export function loadBuiltin(name) {
  return process.getBuiltinModule?.(name) ?? require('node:module').createRequire(process.execPath)(name);
}
export function loadLibrary(name) {
  switch (name) { ${cases.join('\n')} }
}
export const codeFolder = typeof __dirname === 'string' ? __dirname : undefined;`;
}

/** Each export is read once, at import, and those that the importer doesn't use are dropped. */
function builtinText(name) {
  const exports = Object.keys(require(name)).map(
    (key) =>
      `const ${key}_ = /* @__PURE__ */ Reflect.get(builtin, '${key}'); export { ${key}_ as ${key} };`,
  );
  return `import { loadBuiltin } from ${JSON.stringify(LOADER)};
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
      if (importer === LOADER && (files.includes(id) || id.startsWith('node:'))) {
        return { id, external: true };
      }
      // One copy for each importer, so that an entry point reads only the exports that it uses.
      return id.startsWith('node:') ? `${BUILTIN}${id}?${relative('.', importer)}` : undefined;
    },
    load(id) {
      if (id === LOADER) return { code: loaderText(libraries), moduleType: 'js' };
      if (!id.startsWith(BUILTIN)) return undefined;
      const code = builtinText(id.slice(BUILTIN.length, id.indexOf('?')));
      return { code, moduleType: 'js', map: { mappings: '' } };
    },
  };
}
