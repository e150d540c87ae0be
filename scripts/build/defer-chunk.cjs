// Shipped as dist/code/defer.js: loads a file of the package at the first use of one of its exports.
// A late `require` would go through the program's loaders and mocks, so the file is compiled here,
// and entered in the cache for any entry point that requires it later.
const base = require('./shared-base.js');

const texts = new Map();
const pending = [];

/** In a sandbox, as Jest's, `vm` would compile for another realm, and a late `require` may fail. */
const isSandboxed = () => !(base.loadBuiltin('node:fs') instanceof Object);
/** That is not so in a user's bundle, nor on Bun and Deno. */
const canCompile = () =>
  base.runtime === 'Node' && /[\\/]dist[\\/]code$/.test(base.codeFolder) && !isSandboxed();
const pathOf = (file) => base.loadBuiltin('node:path').join(base.codeFolder, file);

/** Returns a stand-in for the file's exports, and gives the real ones to `assign` once they exist. */
exports.defer = (file, requireFile, assign) => {
  const load = () => assign(canCompile() ? loadChunk(file) : requireFile());
  pending.push({ file, load });
  return new Proxy({}, { get: (_, key) => load()[key] });
};

/**
 * The main entry calls this at its end. It reads the deferred files without compiling them, since
 * the package's folder may have been replaced by the time that they are needed.
 */
exports.readAhead = () => {
  if (base.runtime !== 'Node') return;
  for (const { file } of canCompile() ? pending : [])
    if (!texts.has(file)) texts.set(file, base.readText(pathOf(file)));
  while (isSandboxed() && pending.length > 0) pending.shift().load();
};

function loadChunk(file) {
  if (file === './shared-base.js') return base;
  if (file === './defer.js') return exports;
  const filename = pathOf(file);
  if (require.cache[filename]) return require.cache[filename].exports;
  const text = texts.get(file) ?? base.readText(filename);
  const load = (name) => (name.startsWith('./') ? loadChunk(name) : base.loadBuiltin(name));
  const loaded = { id: filename, filename, exports: {}, loaded: true, children: [], paths: [] };
  base.loadBuiltin('node:vm').compileFunction(text, ['exports', 'require'], { filename })(
    loaded.exports,
    load,
  );
  require.cache[filename] = loaded;
  return loaded.exports;
}
