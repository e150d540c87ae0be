// Vitest 5 runs a module without an inline source map, and keeps the map in its table of modules.
import { testGlobals } from '../shared/test-globals.js';

interface ModuleTable {
  getModulesByFile?(
    file: string,
  ): Iterable<{ meta?: { code?: unknown; sourceMap?: unknown } }> | undefined;
}

/** The text of the map that Vitest holds for this very version of a file's running code, if it has one. */
export function vitestMapOf(file: string, running: string): string | undefined {
  const worker = Reflect.get(testGlobals(), '__vitest_worker__') as
    { evaluatedModules?: ModuleTable } | undefined;
  // Vite writes a path with forward slashes on every system.
  for (const { meta } of worker?.evaluatedModules?.getModulesByFile?.(file.replaceAll('\\', '/')) ??
    []) {
    const { code, sourceMap } = meta ?? {};
    if (typeof code === 'string' && typeof sourceMap === 'string' && running.includes(code))
      return sourceMap;
  }
  return undefined;
}
