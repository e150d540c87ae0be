// Runs oxlint with the import layers of docs/architecture.md written out as its rules.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';

/** From the bottom up. A folder of src/ imports only from itself and from lower layers. */
const LAYERS = [
  ['shared'],
  ['stack', 'source', 'syntax', 'live', 'print'],
  ['callsite'],
  ['debug', 'reflect', 'dump', 'plugin'],
  ['trace', 'run', 'pickle', 'patch'],
  ['browser'],
  ['entries', 'cli'],
];
/** The only folder that may import each of these. */
const OWNERS = {
  'error-stack-parser': 'stack',
  typescript: 'syntax',
  'node:inspector': 'live',
  chalk: 'print',
  '@jridgewell/trace-mapping': 'source',
};

function restriction(folder, forbidden) {
  const paths = Object.keys(OWNERS).filter((name) => OWNERS[name] !== folder);
  // A subfolder may share its name with a higher layer, as syntax/pickle does, so only a path that
  // leaves the importer's own folder is matched.
  const regex = `^(\\.\\./)+(${forbidden.join('|')})/`;
  const patterns = [{ regex, message: 'Import only from lower layers.' }];
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { paths, patterns }] },
  };
}

const overrides = LAYERS.flatMap((layer, level) =>
  layer.map((folder) => {
    const notLower = LAYERS.slice(level).flat();
    return restriction(
      folder,
      notLower.filter((other) => other !== folder),
    );
  }),
);

const base = JSON.parse(readFileSync('.oxlintrc.json', 'utf8'));
const generated = '.oxlintrc.layers.json';
writeFileSync(generated, JSON.stringify({ ...base, overrides: [...base.overrides, ...overrides] }));
const { status } = spawnSync(
  process.execPath,
  ['node_modules/oxlint/bin/oxlint', '--deny-warnings', '--config', generated],
  { stdio: 'inherit' },
);
rmSync(generated);
process.exitCode = status ?? 1;
