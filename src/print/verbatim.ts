import { inspect } from 'node:util';

class Verbatim {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  [inspect.custom](): string {
    return this.#text;
  }
}

/** An object that `util.inspect` prints as this text, without quotes. */
export function verbatim(text: string): object {
  return new Verbatim(text);
}

/** `value` must not be a proxy. */
export function isVerbatim(value: object): boolean {
  return Object.getPrototypeOf(value) === Verbatim.prototype;
}
