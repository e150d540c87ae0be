/** The second form takes a class whose constructor is private. */
export type Class<Instance = unknown> =
  (abstract new (...values: never[]) => Instance) | (NewableFunction & { prototype: Instance });

/** Any function or class. */
export type Callable = ((...values: never[]) => unknown) | Class;

/** A function about which nothing is assumed, for calling it with whatever came. */
export type Forwarder = (this: unknown, ...values: unknown[]) => unknown;
