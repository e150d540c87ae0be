export type Key = string | Uint8Array;

export interface DumpOptions {
  /** A shared secret, with which the text is signed. */
  key?: Key;
}

/** Loading runs code, so it takes the key that signed the text, or your word that the text is safe. */
export type LoadOptions = { key: Key; trusted?: undefined } | { trusted: true; key?: undefined };
