// These types have their own file because users' programs import them, and must not need the types
// of the TypeScript compiler to do so.

/** One parameter of a function, as `signature` reports it. */
export interface Parameter {
  /**
   * The name without any `...`. For a destructured parameter it is the pattern, such as `{ a, b }`.
   */
  readonly name: string;
  /** `'named'` for `a`, `'rest'` for `...a`, and `'destructured'` for `{ a }` or `[a]`. */
  readonly kind: 'named' | 'rest' | 'destructured';
  /** Whether it may be left out: it has a `?` or a default, or is a rest parameter. */
  readonly optional: boolean;
  /** The source text of the default value, if there is one. It is not evaluated. */
  readonly default: string | undefined;
  /** The source text of the type annotation, if there is one. */
  readonly type: string | undefined;
}

export interface ParameterDetails extends Parameter {
  /** The whole parameter on one line: `b: number = 2`. */
  readonly written: string;
  /** The keys that the parameter reads, if it is an object pattern. */
  readonly keys?: readonly PatternKey[];
}

export interface PatternKey {
  /** `undefined` for a rest element or a computed key, either of which may read any property. */
  readonly key: string | undefined;
  readonly required: boolean;
}
