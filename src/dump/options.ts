export interface SymbolicateOptions {
  /** Folders and files in which to look for source maps. */
  maps?: string | readonly string[] | undefined;
  /** A folder in which to look for sources that no map holds. */
  root?: string | undefined;
  /** The one origin from which scripts and maps may be fetched. Without it, nothing is. */
  fetch?: string | undefined;
}
