// The globals of whereami-ts/global.
import { PACKAGE_NAME } from './package.js';

export const GLOBAL_ENTRY = `${PACKAGE_NAME}/global`;

type Globals = Readonly<Record<'debug' | 'traced', unknown>>;

let installed: Globals | undefined;

export function isGlobalName(name: unknown): name is keyof Globals {
  return name === 'debug' || name === 'traced';
}

/** They are enumerable, so that a pickled closure takes them along as it does a program's globals. */
export function installGlobals(globals: Globals): void {
  Object.assign(globalThis, (installed = globals));
}

/** Whether a global of this program holds the package's function of that name. No getter runs. */
export function isInstalledGlobal(name: keyof Globals): boolean {
  return (
    installed !== undefined &&
    Object.getOwnPropertyDescriptor(globalThis, name)?.value === installed[name]
  );
}
