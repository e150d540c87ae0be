// Which modules the plugin looks at.

/** Scripts, and components that hold scripts. */
export const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte)$/;
export const INSTALLED_FILE = /[\\/]node_modules[\\/]/;
/** A query that imports a script's text or address instead of running it. */
export const ASSET_QUERY = /[?&](?:raw|url)\b/;

export function isProjectScript(file: string): boolean {
  return SCRIPT_FILE.test(file) && !INSTALLED_FILE.test(file);
}
