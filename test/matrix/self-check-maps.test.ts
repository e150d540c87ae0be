import { node } from '../support/runners.ts';
import { loadEach, proveMaps } from '../support/self-check-maps.ts';

const built =
  (...flags) =>
  (place) => (place.write({ 'main.cjs': loadEach('cjs') }), [node, ...flags, 'main.cjs']);

/** A loader that runs the built text in the place of each source, as a runner that compiles does. */
const inMemory =
  (edit, ...flags) =>
  (place) => {
    const loader = `const load = require.extensions['.js'], fs = require('node:fs'), maps = {};
    require.extensions['.js'] = (module, file) => {
      if (!/p\\d\\.js$/.test(file)) return load(module, file);
      let code = fs.readFileSync(file.replace(/js$/, 'cjs'), 'utf8');
      ${edit}
      module._compile(code, file);
    };`;
    place.write({ 'main.cjs': `${loader}\n${loadEach('js')}` });
    return [node, ...flags, 'main.cjs'];
  };

const KEEP_MAP = `const [text, map] = code.split(/\\/\\/# sourceMappingURL=.*?,/);
  maps[file] = { url: file, map: Buffer.from(map, 'base64').toString() };
  require('source-map-support').install({ retrieveSourceMap: (name) => maps[name] ?? null });
  code = text;`;

const BOTH = ['spaced', 'minified'];
const MINIFIED_WITHOUT_COLUMNS = /^minified with every token/;

proveMaps([
  ['a built file', built(), BOTH, MINIFIED_WITHOUT_COLUMNS],
  ['a built file with --enable-source-maps', built('--enable-source-maps'), ['spaced']],
  ['a loader with inline maps', inMemory(''), ['spaced']],
  ['a loader whose maps Node applies', inMemory('', '--enable-source-maps'), ['spaced']],
  ['a loader that keeps its maps to itself', inMemory(KEEP_MAP), ['spaced']],
]);
