// Builds dist/. The code exists once, as CommonJS, and each ES module only re-exports it, so that
// `import` and `require` share one configuration.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { rolldown } from 'rolldown';
import { cutParser } from './cut-parser.js';
import { noticesFor } from './notices.js';
import { declarationsFor } from './types.js';

const ENTRIES = {
  index: 'src/index.ts',
  dump: 'src/dump/index.ts',
  patch: 'src/patch/index.ts',
  pickle: 'src/pickle.ts',
  plugin: 'src/plugin/index.ts',
  register: 'src/register.ts',
};
/** Each is loaded at its first use, from a file of its own. */
const LAZY = {
  typescript: './parser.js',
  chalk: './chalk.js',
  '@jridgewell/trace-mapping': './maps.js',
};
/** src/callsite/own-code.ts knows the package's frames by this line. */
const BANNER = '// Part of whereami-ts.\n';

const { dependencies, sideEffects } = JSON.parse(readFileSync('package.json', 'utf8'));
const bundledModules = [resolve('node_modules/typescript')];

function write(name, text) {
  mkdirSync(dirname(join('dist', name)), { recursive: true });
  writeFileSync(join('dist', name), text);
}

/**
 * `require` of a built-in throws once a bundler has put this code into an ES module, and under Jest
 * it may give a mock. `process.getBuiltinModule`, from Node 20.16 on, has neither trouble.
 */
function withDirectBuiltIns(code) {
  return code
    .replace(/\brequire\(("node:[\w/]+")\)/g, '(process.getBuiltinModule?.($1) ?? require($1))')
    .replace(/\brequire\("([^"]+)"\)/g, (whole, name) =>
      Object.hasOwn(LAZY, name) ? `require("${LAZY[name]}")` : whole,
    );
}

/** One character beyond ASCII makes V8 hold, and scan, the whole text at twice the size. */
function asAscii(code) {
  return code.replace(
    /[\u0080-\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

async function modulesOf(input, external) {
  const { output } = await (await rolldown({ input, external, platform: 'node' })).generate({});
  return new Set(output[0].moduleIds.filter((id) => id !== resolve(input)));
}

async function bundle(input, external, core = new Set()) {
  const build = await rolldown({
    input,
    external,
    platform: 'node',
    transform: { target: 'node20' },
  });
  const { output } = await build.generate({
    format: 'cjs',
    exports: 'named',
    esModule: false,
    strict: true,
    generatedCode: { symbols: false },
    comments: false,
    // Each file costs the main entry a millisecond or two to load, so what it needs is one file.
    codeSplitting: { groups: [{ name: 'core', test: (id) => core.has(id) }] },
    entryFileNames: 'code/[name].js',
    chunkFileNames: 'code/shared-[name].js',
  });
  for (const chunk of output) {
    // A bundled library may end with a link to a map that doesn't describe this file.
    const code = chunk.code.replace(/^\/\/# sourceMappingURL=.*$/gm, '');
    write(chunk.fileName, BANNER + asAscii(withDirectBuiltIns(code)));
    bundledModules.push(...chunk.moduleIds);
  }
  return output;
}

/** To import CommonJS, Node scans its text for names, which is slow for any but a tiny file. */
function writeFaces({ name, exports }) {
  if (exports.includes('default')) return writeDefaultFaces(name);
  const required = exports.map((key) => `exports.${key} = code.${key};\n`).join('');
  // The main entry's own chunk only passes the core's names on, so it is that tiny file already.
  const face =
    name === 'index'
      ? readFileSync('dist/code/index.js', 'utf8').replace('require("./', 'require("./code/')
      : `${BANNER}const code = require('./code/${name}.js');\n${required}`;
  if (name === 'index') rmSync('dist/code/index.js');
  write(`${name}.js`, face);
  const imported = `export const { ${exports.join(', ')} } = face;\n`;
  write(`${name}.mjs`, `${BANNER}import face from './${name}.js';\n${imported}`);
  const types = `export * from './types/${relative('src', ENTRIES[name]).replace(/ts$/, 'js')}';\n`;
  write(`${name}.d.mts`, types);
  write(`${name}.d.ts`, types);
}

/** The value is the whole module for `require`, and the default export for `import`. */
function writeDefaultFaces(name) {
  const types = `./types/${relative('src', ENTRIES[name]).replace(/ts$/, 'js')}`;
  write(`${name}.js`, `${BANNER}module.exports = require('./code/${name}.js').default;\n`);
  write(`${name}.mjs`, `${BANNER}export { default } from './${name}.js';\n`);
  write(`${name}.d.ts`, `import value from '${types}';\nexport = value;\n`);
  write(`${name}.d.mts`, `export { default } from './${name}.js';\n`);
}

async function writeBrowserBuild() {
  const build = await rolldown({
    input: 'src/browser.ts',
    platform: 'neutral',
    transform: { target: 'es2022' },
  });
  const [chunk] = (await build.generate({ format: 'esm' })).output;
  if (chunk.imports.length > 0) throw new Error(`The browser build imports ${chunk.imports}`);
  write('browser.mjs', BANNER + chunk.code);
}

function compilerMembers() {
  const code = readdirSync('src/syntax')
    .map((file) => readFileSync(join('src/syntax', file), 'utf8').replace(/\/\*[^]*?\*\//g, ''))
    .join('\n');
  return [...new Set(code.match(/(?<=[^\w.]ts\.)\w+/g))];
}

rmSync('dist', { recursive: true, force: true });
// Bundlers read `sideEffects` from the nearest manifest.
const effects = sideEffects.map((pattern) => pattern.replace('./dist/', './'));
write('package.json', JSON.stringify({ type: 'commonjs', sideEffects: effects }));
const external = [...Object.keys(LAZY), ...Object.keys(dependencies)];
const inputs = { ...ENTRIES, cli: 'src/cli/main.ts', worker: 'src/worker.ts' };
const chunks = await bundle(inputs, external, await modulesOf(ENTRIES.index, external));
chunks.filter((chunk) => chunk.isEntry && chunk.name in ENTRIES).forEach(writeFaces);
write('cli.js', `#!/usr/bin/env node\nrequire('./code/cli.js');\n`);
chmodSync('dist/cli.js', 0o755);
await writeBrowserBuild();
await bundle({ chalk: 'chalk' }, []);
await bundle(
  { maps: resolve('node_modules/@jridgewell/trace-mapping/dist/trace-mapping.mjs') },
  [],
);
write(
  'code/parser.js',
  `${BANNER}// From TypeScript: see NOTICES.txt.\n${cutParser(compilerMembers())}`,
);
for (const [name, text] of declarationsFor(Object.values(ENTRIES))) write(`types/${name}`, text);
write('NOTICES.txt', noticesFor(bundledModules));
