// How the code for Node is cut into files. Compiling costs a process about a millisecond for each
// 25 KB, so a file is loaded only by the entry points that need it, and some only at their first use.
import { relative } from 'node:path';
import MagicString from 'magic-string';

/** What `whereami run` needs in every process that it starts, with all that these files import. */
const BASE =
  /^src\/(?:live\/(?:pause|throws|watcher)|print\/(?:getters|paths)|callsite\/own-code|stack\/capture|shared\/test-globals)\.ts$/;
/** What `whereami run` needs only once it has something to show. */
const RUN_OUTPUT =
  /^src\/run\/(?:at\/|console\/|secrets|crash\/(?:report|frames|variables|stack-text|caught|catching)\.ts)/;

/** What only `traced` with `lines`, and `whereami run --at`, need. */
const LINES =
  /^src\/(?:trace\/lines\/|callsite\/(?:step-locations|script-sources)|live\/logpoints|syntax\/(?:flow|steps|outer-variables))/;

/** The files that load the others at their first use. */
const DEFERRING = ['core', 'cli', 'launch', 'features', 'shared-state'];
const CHUNK_IMPORT =
  /^const (require_\w+) = require\("(\.\/shared-(?!base|rolldown|shared-state)[\w-]+\.js)"\);$/gm;

const nameOf = (id) => relative('.', id).replaceAll('\\', '/');

/** `core` holds the ids of the modules that the main entry imports. */
export function chunkGroups(core) {
  return [
    {
      name: 'base',
      test: (id) => BASE.test(nameOf(id)),
      priority: 3,
    },
    {
      name: 'lines',
      test: (id) => LINES.test(nameOf(id)),
      priority: 2.5,
      includeDependenciesRecursively: false,
    },
    { name: 'core', test: (id) => core.has(id), priority: 2 },
    {
      name: 'run-output',
      test: (id) => RUN_OUTPUT.test(nameOf(id)),
      includeDependenciesRecursively: false,
    },
  ];
}

/**
 * A Rolldown plugin. Code reads another file's export as `require_core.name` at each use, so a
 * stand-in for `require_core` can load that file at the first such read; see defer-chunk.cjs.
 */
export function deferredImports() {
  return {
    name: 'deferred-imports',
    renderChunk(code, { name }) {
      const edited = new MagicString(code);
      for (const match of DEFERRING.includes(name) ? code.matchAll(CHUNK_IMPORT) : []) {
        const [line, variable, file] = match;
        const deferred = `let ${variable} = require("./defer.js")("${file}", () => require("${file}"), (loaded) => ${variable} = loaded);`;
        edited.overwrite(match.index, match.index + line.length, deferred);
      }
      return resultOf(edited);
    },
  };
}

const LIVE_EXPORT =
  /^Object\.defineProperty\(exports, (["'])([\w$]+)\1, \{\s*enumerable: true,\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\);$/gm;

/** A Rolldown plugin. Only a `let` needs a getter as its export, and hundreds of getters take a while to define. */
export function plainExports() {
  return {
    name: 'plain-exports',
    renderChunk(code) {
      const edited = new MagicString(code);
      const variables = new Set(Array.from(code.matchAll(/^let ([\w$]+)/gm), ([, name]) => name));
      for (const { 0: text, 2: key, 3: name, index } of code.matchAll(LIVE_EXPORT)) {
        if (!variables.has(name))
          edited.overwrite(index, index + text.length, `exports.${key} = ${name};`);
      }
      return resultOf(edited);
    },
  };
}

function resultOf(edited) {
  return edited.hasChanged()
    ? { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) }
    : null;
}
