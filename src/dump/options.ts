/**
 * Where `symbolicate` looks for source maps and sources. Relative paths start at the working folder.
 *
 * @example
 * await symbolicate(log, { maps: ['dist', 'vendor.js.map'], root: '.' });
 */
export interface SymbolicateOptions {
  /**
   * Source maps, or folders to search for them at any depth, apart from `node_modules`. A frame gets
   * the map with its script's debug id, or else the one whose path has the longest ending in common
   * with its script's. One map file alone also serves frames whose script has no name.
   */
  maps?: string | readonly string[] | undefined;
  /**
   * The project's folder. It is searched for sources that a map doesn't embed, and for the files of
   * a trace that is mapped already.
   */
  root?: string | undefined;
  /**
   * The one origin from which scripts and maps may be fetched, such as `'https://example.com'`.
   * Without it, there is no network access.
   */
  fetch?: string | undefined;
}
