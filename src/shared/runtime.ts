export const runtime: 'Node' | 'Bun' | 'Deno' =
  'Bun' in globalThis ? 'Bun' : 'Deno' in globalThis ? 'Deno' : 'Node';

/** An empty variable counts as unset, and so does one that Deno has no permission to read. */
export function environmentVariable(name: string): string | undefined {
  try {
    // It goes through `globalThis`, so that no bundler adds a polyfill of `process` for a browser.
    return globalThis.process?.env[name] || undefined;
  } catch {
    return undefined;
  }
}
