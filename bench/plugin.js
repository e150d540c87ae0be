import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { folder, inTurns, link, node, report, reportRatio, write } from './support.js';

link('vite');
const MODULES = 1000;
for (let index = 0; index < MODULES; index++) {
  const calls = index % 10 === 0;
  const functions = Array.from(
    { length: 8 },
    (_, part) =>
      `function part${part}(items: Item[]): number {\n  return items.filter((item) => item.id > ${part}).length * ${index};\n}`,
  );
  const body = `export function run(items: Item[]) {\n  ${calls ? 'debug(items, items.length);' : ''}\n  return [${functions.map((_, part) => `part${part}(items)`)}];\n}`;
  write(
    `app/m${index}.ts`,
    `${calls ? "import { debug } from 'whereami-ts';" : ''}\ninterface Item { id: number }\n${functions.join('\n')}\n${body}`,
  );
}
const names = Array.from({ length: MODULES }, (_, index) => `m${index}`);
write(
  'app/main.ts',
  `${names.map((name) => `import { run as ${name} } from './${name}.ts';`).join('\n')}\nconsole.log([${names}]);`,
);
write('app/index.html', '<script type="module" src="./main.ts"></script>');
const script = write(
  'build.mjs',
  `import { build } from 'vite';
  const plugins = process.argv[2] ? [(await import('whereami-ts/plugin')).default.vite()] : [];
  await build({ root: 'app', configFile: false, logLevel: 'error', plugins });`,
);
const times = inTurns(11, {
  plain: () => node([script]).milliseconds,
  ours: () => node([script, 'plugin']).milliseconds,
});
reportRatio(
  'a Vite build of 1,000 modules, with the plugin and without',
  times.ours,
  times.plain,
  'ms',
  { most: 1.3 },
);

const app = write('size.js', "import { debug } from 'whereami-ts';\ndebug(1);");
const [bundle] = buildSync({
  entryPoints: [join(folder, app)],
  bundle: true,
  minify: true,
  write: false,
}).outputFiles;
report(
  'a browser app that uses debug, gzipped',
  gzipSync(bundle.contents).length / 1000,
  { most: 6 },
  ' KB',
);
