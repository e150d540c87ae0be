// The small files that package.json's `exports` name. The code exists once, as CommonJS, and each
// ES module only re-exports it, so that `import` and `require` share one configuration.

/** A map from each file's name in dist/ to its text, for one built entry chunk. */
export function entryPointFiles({ name, exports, fileName }) {
  const types = `./types/entries/${name}.js`;
  if (exports.includes('default')) {
    // The value is the whole module for `require`, and the default export for `import`.
    return {
      [`${name}.js`]: `module.exports = require('./${fileName}').default;\n`,
      [`${name}.mjs`]: `export { default } from './${name}.js';\n`,
      [`${name}.d.ts`]: `import value from '${types}';\nexport = value;\n`,
      [`${name}.d.mts`]: `export { default } from './${name}.js';\n`,
    };
  }
  // To import CommonJS, Node scans its text for names, which is slow for any but a tiny file.
  const names = exports.map((key) => `exports.${key} = code.${key};\n`).join('');
  const isWritten = fileName === `${name}.js`;
  return {
    ...(!isWritten && { [`${name}.js`]: `const code = require('./${fileName}');\n${names}` }),
    [`${name}.mjs`]: `import entry from './${name}.js';\nexport const { ${exports.join(', ')} } = entry;\n`,
    [`${name}.d.ts`]: `export * from '${types}';\n`,
    [`${name}.d.mts`]: `export * from '${types}';\n`,
  };
}
