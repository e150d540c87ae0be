/** The second form takes a class whose constructor is private. */
export type Class<Instance = unknown> =
  (abstract new (...values: never[]) => Instance) | (NewableFunction & { prototype: Instance });

/** Any function or class. */
export type Callable = ((...values: never[]) => unknown) | Class;

/** A function about which nothing is assumed, for calling it with whatever came. */
export type AnyFunction = (this: unknown, ...values: unknown[]) => unknown;

/** Whether a function's text is that of a class, and not of a method named `class`. */
export function isClassText(text: string): boolean {
  return /^class(?=[\s{/])(?!\s*\()/.test(text);
}
