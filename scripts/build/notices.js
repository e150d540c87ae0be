import { readdirSync, readFileSync } from 'node:fs';

/** The folders of the installed packages that hold `modules`, in order and with forward slashes. */
export function packageFoldersOf(modules) {
  const folders = modules
    .filter((id) => !id.startsWith('\0'))
    .flatMap((id) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/')) ?? []);
  return [...new Set(folders)].toSorted();
}

/** The licence of each package whose code is among `modules`, as one text. */
export function noticesFor(modules) {
  const sections = packageFoldersOf(modules).map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const files = readdirSync(folder).filter((file) => /^licen[sc]e|notice/i.test(file));
    const texts = files.map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim());
    return [`===== ${name} ${version} (${license}) =====`, ...texts].join('\n\n');
  });
  const introduction =
    'This folder includes code of the packages below.\n' +
    'code/parser.js is a modified TypeScript: cut down to its parser, without messages, and minified.';
  return `${[introduction, ...sections].join('\n\n')}\n`;
}
