// How the code for Node is cut into files. Compiling costs a process about a millisecond for each
// 25 KB, so a file is loaded only by the entry points that need it, and some only at their first use.
import MagicString from 'magic-string';

/** For each file, the starts of the paths of its modules. The rest of the main entry is in `core`. */
const CHUNKS = {
  // Every entry point needs these, and `whereami run` needs little else until it has something to show.
  base: [
    'shared/',
    'print/getters',
    'print/paths',
    'callsite/own-code',
    'source/files',
    'source/imports',
    'stack/capture',
    'stack/frame.',
  ],
  live: [
    'live/bridge',
    'live/functions',
    'live/pause',
    'live/recorders',
    'live/resume',
    'live/scripts',
    'live/session',
    'live/throws',
    'live/watcher',
  ],
  // Compiled code.
  maps: [
    'source/source-map',
    'source/segments',
    'source/map-fields',
    'source/mismatch',
    'source/displacement',
    'source/bundler-sources',
    'source/urls',
    'callsite/proof',
    'callsite/comparison',
    'callsite/premapped',
    'syntax/running-call',
    'syntax/same-call',
    'syntax/merge-candidates',
    'syntax/excerpts',
    'stack/parse-frame',
    'stack/runner-mapping',
    'error-stack-parser/',
    'stackframe/',
  ],
  components: ['astro', 'scan', 'scripts', 'svelte', 'vue'].map(
    (name) => `syntax/components/${name}`,
  ),
  // Functions and their variables, and the text of traced calls.
  functions: [
    'callsite/variable',
    'callsite/running',
    'reflect/definition',
    'reflect/description',
    'syntax/definition-anchors',
    'syntax/functions',
    'syntax/initialization',
    'syntax/parameters',
    'syntax/signature-text',
    'syntax/traced-functions',
    'trace/names',
    'trace/applied-names',
    'trace/field-checks',
    'trace/event-file',
    'trace/trace-file',
    'trace/layouts',
    'trace/values',
    'trace/hidden-names',
    'print/short/error-line',
    'print/short/prototypes',
    'print/short/summaries',
    'print/short/values',
  ],
  // `traced` with `lines`, and `whereami run --at`.
  lines: [
    'trace/lines/',
    'callsite/step-locations',
    'callsite/script-sources',
    'live/logpoints',
    'syntax/flow',
    'syntax/steps',
    'syntax/outer-variables',
  ],
  'run-output': [
    'run/at/',
    'run/console/',
    'run/secrets',
    ...['report.', 'frames', 'variables', 'stack-text', 'caught', 'catching'].map(
      (name) => `run/crash/${name}`,
    ),
  ],
};

/** The files that load the others at their first use. */
const DEFERRING = new Set([
  ...Object.keys(CHUNKS),
  'core',
  'cli',
  'launch',
  'features',
  'shared-state',
]);
const CHUNK_IMPORT =
  /^const (require_\w+) = require\("(\.\/(?:code\/)?)(shared-(?!base|rolldown)[\w-]+\.js)"\);$/gm;

/** A module's path below src/ or node_modules/. A built-in's stand-in goes with the module that imports it. */
function pathOf(id) {
  if (id.endsWith('supplied:load-builtin')) return 'shared/load-builtin';
  return id.replaceAll('\\', '/').replace(/^.*[/?](?:src|node_modules)\//, '');
}

/** `core` holds the ids of the modules that the main entry imports. */
export function chunkGroups(core) {
  const listed = Object.entries(CHUNKS).map(([name, starts]) => ({
    name,
    test: (id) => starts.some((start) => pathOf(id).startsWith(start)),
  }));
  return [
    ...listed,
    { name: 'core', test: (id) => core.has(id) && !id.includes('rolldown/runtime') },
  ].map((group) => ({ ...group, includeDependenciesRecursively: false }));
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
      for (const { 0: line, 1: variable, 2: folder, 3: file, index } of code.matchAll(
        CHUNK_IMPORT,
      )) {
        const request = `"./${file}", () => require("${folder}${file}")`;
        const call = DEFERRING.has(name)
          ? `defer(${request}, (loaded) => ${variable} = loaded)`
          : `load(${request})`;
        edited.overwrite(
          index,
          index + line.length,
          `let ${variable} = require("${folder}defer.js").${call};`,
        );
      }
      if (name === 'base') edited.append('\nrequire("./defer.js").setBase(exports);');
      if (name === 'core')
        edited.append(
          '\nrequire("./defer.js").load("./shared-core.js", () => exports);\nrequire("./defer.js").readAhead();',
        );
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
