// These types stand apart because users' programs import them, and must not need the compiler's.

export interface Parameter {
  /** For a destructured parameter, its pattern: `{ a, b }`. */
  readonly name: string;
  readonly kind: 'named' | 'rest' | 'destructured';
  /** It has a `?` or a default, or is the rest. */
  readonly optional: boolean;
  /** As source text. */
  readonly default: string | undefined;
  /** As source text. */
  readonly type: string | undefined;
}

export interface ParameterDetails extends Parameter {
  /** The whole parameter on one line: `b: number = 2`. */
  readonly written: string;
  /** What an object pattern reads. */
  readonly keys?: readonly PatternKey[];
}

export interface PatternKey {
  /** `undefined` for a rest element or a computed key, which may read any. */
  readonly key: string | undefined;
  readonly required: boolean;
}
