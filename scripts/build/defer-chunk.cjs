// Shipped as dist/code/defer.js: loads a file of the package at the first use of one of its exports.
// A late `require` would go through the program's loaders and mocks, so the file is read and
// compiled here, and entered in the cache for any entry point that requires it later.
const base = require('./shared-base.js');

const { codeFolder, loadBuiltin, readText } = base;
/** In a user's bundle there are no files, and in a sandbox `vm` would compile for another realm. */
const canDefer =
  base.runtime === 'Node' &&
  /[\\/]dist[\\/]code$/.test(codeFolder) &&
  loadBuiltin('node:fs') instanceof Object;

/** Returns a stand-in for the file's exports, and gives the real ones to `assign` once they exist. */
function deferChunk(file, requireFile, assign) {
  if (!canDefer) return requireFile();
  return new Proxy({}, { get: (_, key) => assign(loadChunk(file))[key] });
}

function loadChunk(file) {
  if (file === './shared-base.js') return base;
  if (file === './defer.js') return deferChunk;
  const filename = loadBuiltin('node:path').join(codeFolder, file);
  if (require.cache[filename]) return require.cache[filename].exports;
  const load = (name) => (name.startsWith('./') ? loadChunk(name) : loadBuiltin(name));
  const { compileFunction } = loadBuiltin('node:vm');
  const loaded = { id: filename, filename, exports: {}, loaded: true, children: [], paths: [] };
  compileFunction(readText(filename), ['exports', 'require'], { filename })(loaded.exports, load);
  require.cache[filename] = loaded;
  return loaded.exports;
}

module.exports = deferChunk;
