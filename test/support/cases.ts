// The one table of cases: the files in fixtures/calls, with the output that their markers give.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'fixtures/calls';
const NEEDS = { typed: 'types', view: 'jsx' };

const EXAMPLE = `import { debug } from 'whereami-ts';${'\n'.repeat(17)}function f() { const a = 5, b = 8; debug(a, b); }\nf();\n`;

/** `language` is what the runner can read: 'jsx' (all), 'types', 'esm' or 'cjs'. */
export function caseFiles(language, hasInspector = true) {
  const names = readdirSync(FOLDER, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  const readable = names.filter((name) => {
    const need = NEEDS[name.replace(/[.-].*/, '')];
    if (name.includes('inspector') && !hasInspector) return false;
    return !need || need === language || language === 'jsx';
  });
  const files = readable.map((name) => [name, readFileSync(join(FOLDER, name), 'utf8')]);
  files.push(['main.ts', readable.map((name) => `import './${name}';\n`).join('')]);
  return Object.fromEntries(files.map((file) => translated(file, language)));
}

/** The example of the README, on line 18 of test.ts. */
export function exampleFiles(language) {
  const files = [
    ['test.ts', EXAMPLE],
    ['main.ts', "import './test.ts';\n"],
  ];
  return Object.fromEntries(files.map((file) => translated(file, language)));
}

export function expectedLines(files) {
  return Object.entries(files).flatMap(([name, text]) =>
    text.split(/\r?\n/).flatMap((line, index) =>
      line
        .split('//= ')
        .slice(1)
        .map((rest) => `debug info at ${name}:${index + 1} / function ${rest.trim()}`),
    ),
  );
}

/** TypeScript files in the language that a runner reads. */
export function translatedFiles(files, language) {
  return Object.fromEntries(Object.entries(files).map((file) => translated(file, language)));
}

/** Every line stays where it was. */
function translated([name, text], language) {
  if (language !== 'esm' && language !== 'cjs') return [name, text];
  const module = text.replaceAll(".ts';", ".js';");
  return [name.replace(/ts$/, 'js'), language === 'esm' ? module : asCommonJs(module)];
}

function asCommonJs(text) {
  return text
    .replace(/import \* as (\w+) from ('.*?')/g, 'const $1 = require($2)')
    .replace(
      /import (\{.*?\}) from ('.*?')/g,
      (_, names, from) => `const ${names.replaceAll(' as ', ': ')} = require(${from})`,
    )
    .replace(/import ('.*?')/g, 'require($1)')
    .replace(/export \{ (\w+) as (\w+) \} from ('.*?')/g, 'exports.$2 = require($3).$1')
    .replace(/export const (\w+)/g, 'exports.$1');
}
