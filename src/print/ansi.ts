import { mayBeTerminal } from '../shared/file-system.js';
import { loadBuiltin, loadLibrary } from '../shared/load.js';
import { environmentVariable } from '../shared/runtime.js';
import type { Colorize, TextRole } from './colorize.js';

export const STANDARD_ERROR = 2;

const VALUE_TOKEN =
  /((?<!\w)(?:'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\\n])*`))|(?<![^\s[(])(?:(-?\d[\d.]*(?:e[+-]\d+)?n?|true|false|NaN|-?Infinity)|null|undefined)(?![^\s,\])])/g;

let palette: Record<TextRole, (text: string) => string> | undefined;

/** Chalk loads at the first use, since it brings the terminal and network modules with it. */
export const ansiColor: Colorize = (role, text) => {
  if (role === 'value') return text.replace(VALUE_TOKEN, colorizeToken);
  if (!palette) {
    const { Chalk } = loadLibrary('chalk');
    const chalk = new Chalk({ level: 1 });
    palette = {
      faint: chalk.dim,
      place: chalk.cyan,
      name: chalk.bold,
      label: chalk.blueBright,
      string: chalk.green,
      number: chalk.yellow,
      keyword: chalk.magenta,
      failure: chalk.red,
      warning: chalk.yellow,
    };
  }
  return palette[role](text);
};

function colorizeToken(token: string, string?: string, number?: string): string {
  if (string) return ansiColor('string', token);
  return ansiColor(number ? 'number' : 'faint', token);
}

/** Whether the environment wants colour on a file descriptor. */
export function wantsColor(
  descriptor: number,
  reachesTerminal: (descriptor: number) => boolean = isTerminal,
): boolean {
  const forced = environmentVariable('FORCE_COLOR');
  if (forced !== undefined) return forced !== '0' && forced !== 'false';
  if (environmentVariable('NO_COLOR') || environmentVariable('TERM') === 'dumb') return false;
  return reachesTerminal(descriptor);
}

export function isTerminal(descriptor: number): boolean {
  try {
    return mayBeTerminal(descriptor) && loadBuiltin('node:tty').isatty(descriptor);
  } catch {
    return false;
  }
}
