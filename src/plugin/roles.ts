import { type Access, CALLED } from '../syntax/static-value.js';

/** What an export does, which decides how the plugin labels or strips a call of it. */
export type ExportRole =
  'print' | 'format' | 'variables' | 'place' | 'traced' | 'configure' | 'createDebug';

/** The role of each method of a printer. The empty key is a call of the printer itself. */
const PRINTER_ROLES: Readonly<Record<string, ExportRole>> = {
  '': 'print',
  once: 'print',
  format: 'format',
  args: 'variables',
  locals: 'variables',
};

/**
 * The role of the value at a path from the package, or `undefined` if the plugin leaves it alone.
 */
export function exportRoleOf(path: readonly Access[]): ExportRole | undefined {
  const [name, ...rest] = path;
  if (name === 'debug') return printerRoleOf(rest);
  if (name === 'createDebug' && rest[0] === CALLED) return printerRoleOf(rest.slice(1));
  if (rest.length > 0) return undefined;
  if (name === 'traced' || name === 'configure' || name === 'createDebug') return name;
  return /^(?:where|WHERE|FILE|LINE|FUNC)$/.test(String(name)) ? 'place' : undefined;
}

function printerRoleOf(pathFromPrinter: readonly Access[]): ExportRole | undefined {
  const key = pathFromPrinter.join();
  return Object.hasOwn(PRINTER_ROLES, key) ? PRINTER_ROLES[key] : undefined;
}
