import { fstatSync } from 'node:fs';
import { environmentVariable } from '../runtime.js';
import type { Paint, Role } from './paint.js';

let palette: Record<Role, (text: string) => string> | undefined;

/** Chalk loads at the first use, since it brings the terminal and network modules with it. */
export const painted: Paint = (role, text) => {
  if (!palette) {
    const { Chalk } = require('chalk') as typeof import('chalk');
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

/** Whether the environment wants colour on a file descriptor. */
export function wantsColor(descriptor: number): boolean {
  const forced = environmentVariable('FORCE_COLOR');
  if (forced !== undefined) return forced !== '0' && forced !== 'false';
  if (environmentVariable('NO_COLOR') || environmentVariable('TERM') === 'dumb') return false;
  return isTerminal(descriptor);
}

export function isTerminal(descriptor: number): boolean {
  try {
    if (!fstatSync(descriptor).isCharacterDevice()) return false;
    return (require('node:tty') as typeof import('node:tty')).isatty(descriptor);
  } catch {
    return false;
  }
}
