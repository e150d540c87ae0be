/** A shared secret, as a non-empty string or bytes. */
export type SigningKey = string | Uint8Array;

/** The options of `dumps`. */
export interface DumpOptions {
  /**
   * A shared secret with which to sign the text (HMAC-SHA256). Signing does not encrypt it. An
   * explicit `undefined` throws, so that an unset environment variable cannot turn signing off.
   */
  key?: SigningKey;
}

/**
 * The options of `loads`. Loading runs the code in the text, so it needs either the `key` that
 * signed the text, or `trusted: true`.
 */
export type LoadOptions =
  | {
      /** The secret that `dumps` was given. The signature is verified before any code runs. */
      key: SigningKey;
      /** Leave this out when you pass a `key`. */
      trusted?: undefined;
    }
  | {
      /** Loads without a key. Use it only for text that nobody else could have written. */
      trusted: true;
      /** Leave this out when you pass `trusted`. */
      key?: undefined;
    };
