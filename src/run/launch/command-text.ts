// What can be told about a command before it runs, from its words and the package scripts it names.
import { readSource } from '../../source/files.js';

const PACKAGE_MANAGER = /\b(?:npm|pnpm|yarn|bun|run-[sp])\b|\s--run\b/;

/** The command's words, and the text of each script of ./package.json that they may lead to. */
export function commandTextOf(command: readonly string[]): string {
  const texts = [command.join(' ')];
  const scripts = PACKAGE_MANAGER.test(texts[0]!) ? packageScripts() : new Map<string, string>();
  for (const text of texts) {
    for (const word of PACKAGE_MANAGER.test(text) ? text.split(/[\s"';&|()]+/) : []) {
      const name = word === 't' ? 'test' : word;
      const script = scripts.get(name);
      if (script !== undefined && scripts.delete(name)) texts.push(script);
    }
  }
  return texts.join('\n');
}

function packageScripts(): Map<string, string> {
  try {
    const { scripts = {} } = JSON.parse(readSource('package.json')!.text) as { scripts?: object };
    return new Map(Object.entries(scripts).map(([name, text]) => [name, String(text)]));
  } catch {
    return new Map();
  }
}

/** What `whereami run` can't do for a command. With `isFatal`, preloading would break the program. */
export function limitOf(text: string): { message: string; isFatal: boolean } | undefined {
  if (/\s--(?:experimental-)?permission\b/.test(`${text} ${process.env['NODE_OPTIONS'] ?? ''}`)) {
    const message =
      "Node's permission model forbids the inspector, so the command runs as it is; run it without --permission";
    return { message, isFatal: true };
  }
  const name = /(?:^|[;&|(]|\bnpx|\benv|=\S*)\s*(?:\S*[/\\])?(bun|deno)x?(?:\.exe)?(?:\s|$)/m.exec(
    text,
  )?.[1];
  if (name === undefined) return undefined;
  const message = `${name === 'bun' ? 'Bun' : 'Deno'} has no in-process inspector, so code that it runs shows no variables and no places; run that code on Node`;
  return { message, isFatal: false };
}
