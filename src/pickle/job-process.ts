// Gives each call in a thread the caller's environment and arguments, as they are at that call.

export interface SentProcess {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly argv: readonly string[];
  readonly execArgv: readonly string[];
}

/** The flags that decide which file an import gives, or which built-ins exist. */
const MODULE_FLAG =
  /^--(?:conditions=.*|preserve-symlinks|no-addons|no-global-search-paths|(?:no-)?(?:experimental-)?(?:require-module|detect-module|import-meta-resolve|vm-modules|wasm-modules|sqlite|websocket|eventsource|fetch|global-webcrypto))$/s;

/** A job may replace these objects, and a module may have kept them. */
const { env: ownEnv, argv: ownArgv, execArgv: ownExecArgv } = process;

export function sendProcess(): SentProcess {
  return { env: { ...process.env }, argv: [...process.argv], execArgv: [...process.execArgv] };
}

/** Undoes whatever an earlier call has changed, too. */
export function receiveProcess({ env, argv, execArgv }: SentProcess): void {
  for (const name of Object.keys(ownEnv)) if (!Object.hasOwn(env, name)) delete ownEnv[name];
  Object.assign(ownEnv, env);
  ownArgv.splice(0, Infinity, ...argv);
  ownExecArgv.splice(0, Infinity, ...execArgv);
  Object.assign(process, { env: ownEnv, argv: ownArgv, execArgv: ownExecArgv });
}

/**
 * The flags with which a thread finds the same modules as its caller. A job brings all its code, so
 * the program's loaders are left out: `['--import', 'tsx', '-C', 'dev']` gives `['--conditions=dev']`.
 */
export function threadFlagsOf(execArgv: readonly string[]): string[] {
  return execArgv
    .map((flag, index) =>
      flag === '-C' || flag === '--conditions' ? `--conditions=${execArgv[index + 1]}` : flag,
    )
    .filter((flag) => MODULE_FLAG.test(flag));
}
