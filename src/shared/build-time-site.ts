// What the build plugin writes into a call, as its `this`: `debug.bind({ … })(a, b)`.
// An application may be built by one release and run with a later one, so fields are only added.

export interface BuildTimeSite {
  readonly $whereami: true;
  /** Relative to the project. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly function: string;
  /** For a printer. Missing where the call doesn't show which values it passes. */
  readonly arguments?: readonly BuildTimeArgument[];
  /** For `traced`: the function's names under the key `''`, or those of a class's members under theirs. */
  readonly traced?: Readonly<Record<string, FunctionNames>>;
}

export interface BuildTimeArgument {
  readonly label: string;
  readonly spread: boolean;
  readonly literal: boolean;
}

export interface FunctionNames {
  readonly name: string;
  readonly parameters: readonly {
    readonly name: string;
    readonly kind: 'named' | 'rest' | 'destructured';
  }[];
}

/** `undefined` for any other receiver, such as the object in `api.debug(x)`. No getter runs. */
export function buildTimeSite(receiver: unknown): BuildTimeSite | undefined {
  if (typeof receiver !== 'object' || receiver === null) return undefined;
  try {
    return Object.hasOwn(receiver, '$whereami') ? (receiver as BuildTimeSite) : undefined;
  } catch {
    // A revoked proxy.
    return undefined;
  }
}

/** The key of a class's member in `traced`. */
export function memberKey(
  key: string | symbol,
  part: 'value' | 'get' | 'set',
  isStatic: boolean,
): string {
  return `${isStatic ? 'static ' : ''}${part} ${String(key)}`;
}
