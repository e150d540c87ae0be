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
  /** A function that awaits the one above it, and so has not called it. */
  readonly awaiting: boolean;
}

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

/** A site whose methods give these answers. They stand on its prototype, where formatters look. */
export function siteLike(site: EngineSite, answers: Readonly<Record<string, unknown>>): EngineSite {
  const methods: Record<string, unknown> = {};
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(site))) {
    methods[name] = (): unknown =>
      Object.hasOwn(answers, name)
        ? answers[name]
        : (Reflect.get(site, name) as () => unknown).call(site);
  }
  return Object.create(methods) as EngineSite;
}
