import { type Access, CALLED } from '../syntax/static-value.js';

export type ExportRole =
  'print' | 'format' | 'variables' | 'place' | 'traced' | 'configure' | 'createDebug';

const OF_PRINTER: Readonly<Record<string, ExportRole>> = {
  '': 'print',
  format: 'format',
  args: 'variables',
  locals: 'variables',
};

/** What the export at the end of a path does; `undefined` for one that the plugin leaves alone. */
export function roleOf(path: readonly Access[]): ExportRole | undefined {
  const [name, ...rest] = path;
  const onPrinter =
    name === 'debug'
      ? rest
      : name === 'createDebug' && rest[0] === CALLED
        ? rest.slice(1)
        : undefined;
  if (onPrinter)
    return Object.hasOwn(OF_PRINTER, onPrinter.join()) ? OF_PRINTER[onPrinter.join()] : undefined;
  if (rest.length > 0) return undefined;
  if (name === 'traced' || name === 'configure' || name === 'createDebug') return name;
  return /^(?:where|WHERE|FILE|LINE|FUNC)$/.test(String(name)) ? 'place' : undefined;
}
