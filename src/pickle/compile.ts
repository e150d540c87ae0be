// Makes functions and classes from their portable text.
import { runInThisContext } from 'node:vm';
import { memoize } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import { RESERVED } from '../syntax/pickle/portable.js';
import type { Code } from './format.js';
import { SPECIALS } from './receiver.js';

export interface Made {
  readonly fn: Callable;
  /** Gives the variables their values, which may be made after the function, or lead back to it. */
  readonly fill: (values: readonly unknown[]) => void;
  /** The object whose prototype is the function's `super`. */
  readonly home: object;
}

type Evaluate = (text: string) => unknown;
type Factory = (this: unknown, ...values: unknown[]) => [Callable, Made['fill'], object];

const restoring = { on: false };
/** For each loaded class with private names, what evaluates text in their scope. */
const evaluators = new WeakMap<Callable, Evaluate>();
const factories = memoize((_code: Code) => new Map<unknown, Factory>());

/** `from` holds an arrow's `this`, or a class's base and the keys of its fields. */
export function makeFunction(
  code: Code,
  [first, ...keys]: readonly unknown[],
  owner: Callable | undefined,
): Made {
  const made = factories(code);
  const evaluate = owner ? evaluators.get(owner)! : compileText;
  const factory =
    made.get(owner) ??
    made.set(owner, evaluate(factoryText(code, keys.length)) as Factory).get(owner)!;
  let evaluator: Evaluate | undefined;
  const [fn, fill, home] = factory(
    restoring,
    SPECIALS.import,
    (given: Evaluate) => (evaluator = given),
    first,
    ...keys,
  );
  if (evaluator) evaluators.set(fn, evaluator);
  return { fn, fill, home };
}

/** An instance with its private fields, for which no code of its classes has run. */
export function makeBlank(maker: Callable): object {
  restoring.on = true;
  try {
    return Reflect.construct(maker, []) as object;
  } finally {
    restoring.on = false;
  }
}

const setters = memoize(
  (_owner: Callable) => new Map<string, (object: object, value: unknown) => void>(),
);

export function setPrivate(owner: Callable, object: object, name: string, value: unknown): void {
  const known = setters(owner);
  if (!known.has(name))
    known.set(
      name,
      evaluators.get(owner)!(`((object, value) => { object.${name} = value; })`) as never,
    );
  known.get(name)!(object, value);
}

function compileText(text: string): unknown {
  return runInThisContext(text);
}

/** The function starts on line 1, so that a stack counts lines from its start. */
function factoryText({ form, text, strict, names, description }: Code, keyCount: number): string {
  const keys = Array.from({ length: keyCount }, (_, index) => RESERVED.key + index);
  const parameters = [RESERVED.restoring, RESERVED.import, RESERVED.expose, RESERVED.base, ...keys];
  const home = form === 'method' ? `{ ${text}\n}` : `{ method() { return [${text}\n][0]; } }`;
  const fn =
    form === 'method' ? '__whereamiHome.method' : `__whereamiHome.method.call(${RESERVED.base})`;
  // Naming the keys keeps them in scope, where the next dump looks for them.
  const fill = `(__whereamiValues) => { [${names}] = __whereamiValues; return [${keys}]; }`;
  const start = `${strict ? "'use strict'; " : ''}${names.length > 0 ? `let ${names}; ` : ''}`;
  const { file, line } = description?.location ?? {};
  const label = encodeURI(
    `pickled:${file ?? description?.name ?? ''}${line ? `@${line}` : ''}`.toWellFormed(),
  ).replaceAll("'", '%27');
  return `(function (${parameters}) { ${start}const __whereamiHome = ${home}; return [${fn}, ${fill}, __whereamiHome]; })\n//# sourceURL=${label}`;
}
