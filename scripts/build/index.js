// Builds dist/. docs/architecture.md explains its parts.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';
import { chunkGroups, deferredImports, plainExports } from './chunks.js';
import { cutParser, usedMembers } from './cut-parser.js';
import { entryPointFiles } from './entry-points.js';
import { LIBRARY_BANNER, suppliedModules } from './modules.js';
import { noticesFor } from './notices.js';
import { declarationsFor } from './types.js';

const PUBLIC_ENTRIES = [
  'index',
  'dump',
  'patch',
  'pickle',
  'plugin',
  'register',
  'crash',
  'console',
  'global',
];
/** The libraries of `loadLibrary`, each built into a file of its own. */
const LIBRARIES = {
  typescript: 'parser.js',
  chalk: 'chalk.js',
  '@jridgewell/trace-mapping': 'maps.js',
};

const { dependencies, sideEffects } = JSON.parse(readFileSync('package.json', 'utf8'));
const bundledModules = [resolve('node_modules/typescript')];
const entryFile = (name) => `src/entries/${name}.ts`;

function write(name, text) {
  mkdirSync(dirname(join('dist', name)), { recursive: true });
  writeFileSync(join('dist', name), text);
}

function nodeBuild(input) {
  return rolldown({
    input,
    external: Object.keys(dependencies),
    platform: 'node',
    preserveEntrySignatures: 'allow-extension',
    transform: { target: 'node20' },
    plugins: [suppliedModules(LIBRARIES)],
  });
}

async function writeCommonJs(input, options) {
  const build = await nodeBuild(input);
  const { output } = await build.write({
    dir: 'dist',
    format: 'cjs',
    exports: 'named',
    esModule: false,
    strict: true,
    generatedCode: { symbols: false },
    comments: false,
    // One character beyond ASCII makes V8 hold, and scan, the whole text at twice the size.
    charset: 'ascii',
    entryFileNames: 'code/[name].js',
    ...options,
  });
  const chunks = output.filter(({ type }) => type === 'chunk');
  bundledModules.push(...chunks.flatMap(({ moduleIds }) => moduleIds));
  return chunks;
}

async function modulesImportedBy(file) {
  const { output } = await (await nodeBuild(file)).generate({});
  const ids = output.flatMap(({ moduleIds }) => moduleIds);
  return new Set(ids.filter((id) => id !== resolve(file)));
}

async function writeNodeBuild() {
  const core = await modulesImportedBy(entryFile('index'));
  const input = Object.fromEntries(
    [...PUBLIC_ENTRIES, 'worker', 'loader', 'preload'].map((name) => [name, entryFile(name)]),
  );
  const chunks = await writeCommonJs(
    { ...input, cli: 'src/cli/main.ts' },
    {
      sourcemap: true,
      codeSplitting: { groups: chunkGroups(core) },
      plugins: [deferredImports(), plainExports()],
      entryFileNames: ({ name }) => (name === 'index' ? 'index.js' : 'code/[name].js'),
      chunkFileNames: 'code/shared-[name].js',
    },
  );
  for (const chunk of chunks.filter(
    ({ isEntry, name }) => isEntry && PUBLIC_ENTRIES.includes(name),
  )) {
    for (const [name, text] of Object.entries(entryPointFiles(chunk))) write(name, text);
  }
  write('code/defer.js', readFileSync('scripts/build/defer-chunk.cjs'));
  write('cli.js', `#!/usr/bin/env node\nrequire('./code/cli.js');\n`);
  // Deno and old versions of Node follow NODE_OPTIONS too, and must not load code that they can't run.
  write(
    'preload.js',
    "if (typeof Deno === 'undefined' && typeof Bun === 'undefined' && parseInt(process.versions.node) >= 20)\n  require('./code/preload.js');\n",
  );
  chmodSync('dist/cli.js', 0o755);
}

async function writeLibraries() {
  for (const [name, file] of Object.entries(LIBRARIES)) {
    if (name === 'typescript') {
      const parser = cutParser(usedMembers('src/syntax'));
      write(`code/${file}`, LIBRARY_BANNER + parser);
    } else {
      const entry = fileURLToPath(import.meta.resolve(name));
      await writeCommonJs(entry, { entryFileNames: `code/${file}`, postBanner: LIBRARY_BANNER });
    }
  }
}

/** `shared` maps each import that stays one to the built file that it then names. */
async function writeBrowserBuild(name, shared = {}) {
  const build = await rolldown({
    input: entryFile(name),
    plugins: [
      { name: 'shared', resolveId: (id) => shared[id] && { id: shared[id], external: true } },
    ],
    platform: 'neutral',
    transform: { target: 'es2022' },
  });
  const { output } = await build.write({
    file: `dist/${name}.mjs`,
    format: 'esm',
    sourcemap: true,
  });
  const imports = output[0].imports.filter((id) => !Object.values(shared).includes(id));
  if (imports.length > 0) throw new Error(`The browser build imports ${imports}`);
}

rmSync('dist', { recursive: true, force: true });
// Bundlers read `sideEffects` from the nearest manifest.
const effects = sideEffects.map((pattern) => pattern.replace('./dist/', './'));
write('package.json', JSON.stringify({ type: 'commonjs', sideEffects: effects }));
await writeNodeBuild();
await writeLibraries();
await writeBrowserBuild('browser');
await writeBrowserBuild('browser-global', { './browser.js': './browser.mjs' });
for (const [name, text] of declarationsFor(PUBLIC_ENTRIES.map(entryFile))) {
  write(join('types', name), text);
}
write('NOTICES.txt', noticesFor(bundledModules));
