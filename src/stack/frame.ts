/** One frame of the running program, as the engine reports it. */
export interface Frame {
  /** A path or URL. Missing for a built-in function and for `eval` code. */
  readonly file: string | undefined;
  readonly line: number;
  readonly column: number;
  /** SHA-256 of the running text. Only Node gives it, and not while a stack is being formatted. */
  readonly hash: string | undefined;
  /** The engine's own object. Missing for a frame that was read from text. */
  readonly site: EngineSite | undefined;
  /**
   * True for an `at async` frame: the function awaits the one above it and is not on the real
   * stack.
   */
  readonly awaiting: boolean;
}

/** The object that the engine passes to `Error.prepareStackTrace` for each frame. */
export interface EngineSite extends NodeJS.CallSite {
  toString(): string;
}

export function frameOfSite(site: EngineSite): Frame {
  // Code from `eval` has a name if a `sourceURL` comment gives it one, as in webpack's dev builds.
  const file = site.getFileName() ?? site.getScriptNameOrSourceURL();
  return {
    // Bun spells the file of a built-in function in these ways.
    file: !file || file === '[unknown]' || file === 'native' ? undefined : file,
    line: site.getLineNumber() ?? 0,
    column: site.getColumnNumber() ?? 0,
    hash: (site as Partial<EngineSite>).getScriptHash?.() || undefined,
    site,
    awaiting: site.isAsync(),
  };
}

/**
 * A copy of a call site in which each method named in `overrides` returns the given value. The
 * methods are put on the copy's prototype, because stack formatters clone a site from there.
 */
export function callSiteWith(
  site: EngineSite,
  overrides: Readonly<Record<string, unknown>>,
): EngineSite {
  const methods: Record<string, unknown> = {};
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(site))) {
    methods[name] = (): unknown =>
      Object.hasOwn(overrides, name)
        ? overrides[name]
        : (Reflect.get(site, name) as () => unknown).call(site);
  }
  return Object.create(methods) as EngineSite;
}
