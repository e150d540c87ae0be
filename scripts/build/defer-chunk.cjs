// Shipped as dist/code/defer.js. The package's files get each other's exports through this, so that
// a file can be compiled at the first use of one of its exports, and still exists only once. A late
// `require` would go through the program's loaders and mocks, so such a file is compiled here.
const loaded = new Map([['./defer.js', exports]]);
const texts = new Map();
const deferred = [];
let base;

/** shared-base.js calls this at its end. It can't be required from here, since it requires this file. */
exports.setBase = (given) => loaded.set('./shared-base.js', (base = given));

/** In a sandbox, as Jest's, `vm` would compile for another realm, and a late `require` may fail. */
const isSandboxed = () =>
  base.runtime === 'Node' && !(base.loadBuiltin('node:fs') instanceof Object);
/** A bundler may keep `__dirname`, or make one up, but only Node's own loader gives a module its file. */
const canCompile = () =>
  base.runtime === 'Node' &&
  typeof base.codeFolder === 'string' &&
  module.filename === pathOf('defer.js') &&
  !isSandboxed();
const pathOf = (file) => base.loadBuiltin('node:path').join(base.codeFolder, file);

/** A file's exports, now. `requireFile` holds a literal `require`, which a bundler can follow. */
exports.load = (file, requireFile) => {
  if (!loaded.has(file)) loaded.set(file, requireFile());
  return loaded.get(file);
};

/** Returns a stand-in for a file's exports, and gives the real ones to `assign` once they exist. */
exports.defer = (file, requireFile, assign) => {
  const load = () =>
    assign(exports.load(file, canCompile() && textOf(file) ? () => compile(file) : requireFile));
  deferred.push({ file, load });
  return new Proxy({}, { get: (_, key) => load()[key] });
};

/**
 * The main entry calls this at its end. It reads the deferred files without compiling them, since
 * the package's folder may have been replaced by the time that they are needed.
 */
exports.readAhead = () => {
  for (const { file } of canCompile() ? deferred : []) textOf(file);
  while (isSandboxed() && deferred.length > 0) deferred.shift().load();
};

/** `undefined` if it can't be read now. A `require` then gives the reason, or succeeds after all. */
function textOf(file) {
  try {
    if (!texts.has(file)) texts.set(file, base.readText(pathOf(file)));
    return texts.get(file);
  } catch {
    return undefined;
  }
}

function compile(file) {
  const own = {};
  const requireInside = (name) =>
    name.startsWith('./') ? exports.load(name, () => compile(name)) : base.loadBuiltin(name);
  const { compileFunction } = base.loadBuiltin('node:vm');
  compileFunction(textOf(file) ?? base.readText(pathOf(file)), ['exports', 'require'], {
    filename: pathOf(file),
  })(own, requireInside);
  return own;
}
