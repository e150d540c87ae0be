// Runs oxlint with the import floors of docs/architecture.md written out as its rules.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';

/** From the bottom up. A folder imports only from lower floors, and from the files in src/ itself. */
const FLOORS = [
  ['stack', 'source', 'syntax', 'live', 'print'],
  ['callsite'],
  ['debug', 'reflect', 'dump', 'plugin'],
  ['trace', 'pickle', 'patch'],
  ['cli', 'browser'],
];
const FACES = ['index', 'register', 'browser', 'pickle', 'worker', 'makers'];
/** The only folder that may import each of these. */
const OWNERS = {
  'error-stack-parser': 'stack',
  typescript: 'syntax',
  'node:inspector': 'live',
  chalk: 'print',
  '@jridgewell/trace-mapping': 'source',
};

function restriction(files, folder, forbidden) {
  const paths = Object.keys(OWNERS).filter((name) => OWNERS[name] !== folder);
  const group = [
    ...forbidden.map((name) => `**/${name}/*`),
    ...FACES.map((name) => `../${name}.js`),
  ];
  const patterns = [{ group, message: 'Import only from lower floors.' }];
  return { files, rules: { 'no-restricted-imports': ['error', { paths, patterns }] } };
}

const overrides = FLOORS.flatMap((floor, level) =>
  floor.map((folder) => {
    const forbidden = FLOORS.slice(level)
      .flat()
      .filter((other) => other !== folder);
    return restriction([`src/${folder}/**`], folder, forbidden);
  }),
);
overrides.push(
  restriction(['src/{errors,position,cache,runtime,callable,built}.ts'], undefined, FLOORS.flat()),
);

const base = JSON.parse(readFileSync('.oxlintrc.json', 'utf8'));
const generated = '.oxlintrc.floors.json';
writeFileSync(generated, JSON.stringify({ ...base, overrides: [...base.overrides, ...overrides] }));
const { status } = spawnSync('oxlint', ['--deny-warnings', '--config', generated], {
  stdio: 'inherit',
});
rmSync(generated);
process.exitCode = status ?? 1;
