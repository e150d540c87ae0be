// Compiles functions and classes from the portable text that syntax/pickle/portable.ts prepared.
import { runInThisContext } from 'node:vm';
import { memoize } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import { RESERVED_NAMES } from '../syntax/pickle/portable.js';
import { registerSites } from './call-sites.js';
import type { CodeEntry } from './format.js';
import { MODULE_SHIMS } from './receiver.js';

export interface CompiledFunction {
  readonly fn: Callable;
  /**
   * Assigns the captured variables. This is a separate step because their values may be created
   * after the function, or refer back to it.
   */
  readonly fill: (values: readonly unknown[]) => void;
  /** The object whose prototype is the function's `super`. */
  readonly home: object;
}

type Evaluator = (text: string) => unknown;
type FunctionFactory = (
  this: unknown,
  ...values: unknown[]
) => [Callable, CompiledFunction['fill'], object];

/** While `on` is true, loaded classes skip their constructors and field initialisers. */
const restoring = { on: false };
/** For each loaded class with private names, a function that evaluates text inside its body. */
const evaluators = new WeakMap<Callable, Evaluator>();
/** The compiled factories of one code entry, by the class in whose body each was evaluated. */
const factoriesFor = memoize((_code: CodeEntry) => new Map<unknown, FunctionFactory>());

/**
 * Creates one closure of `code`. The second argument is the node's `from`: an arrow's `this`, or a
 * class's base and computed field keys. `owner` is the class whose private names the code uses.
 */
export function compileFunction(
  code: CodeEntry,
  [first, ...keys]: readonly unknown[],
  owner: Callable | undefined,
): CompiledFunction {
  const factories = factoriesFor(code);
  const evaluate = owner ? evaluators.get(owner)! : compileText;
  if (!factories.has(owner))
    factories.set(owner, evaluate(factoryText(code, keys.length)) as FunctionFactory);
  const factory = factories.get(owner)!;
  let evaluator: Evaluator | undefined;
  const [fn, fill, home] = factory(
    restoring,
    MODULE_SHIMS.import,
    (given: Evaluator) => (evaluator = given),
    first,
    ...keys,
  );
  if (evaluator) evaluators.set(fn, evaluator);
  return { fn, fill, home };
}

/** Creates an instance that has its private fields, without running any code of its classes. */
export function createBlankInstance(constructorToUse: Callable): object {
  restoring.on = true;
  try {
    return Reflect.construct(constructorToUse, []) as object;
  } finally {
    restoring.on = false;
  }
}

const privateSettersFor = memoize(
  (_owner: Callable) => new Map<string, (object: object, value: unknown) => void>(),
);

/** Assigns the private field `name`, which the loaded class `owner` declares, on `object`. */
export function setPrivate(owner: Callable, object: object, name: string, value: unknown): void {
  const known = privateSettersFor(owner);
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

/**
 * The source of a factory that returns a new closure, its `fill` and its home object. For
 * `() => count++` it is, with `__whereami` left off the names:
 *
 *     (function (Restoring, Import, Expose, Base) {
 *       let count;
 *       const Home = { method() { return [() => count++][0]; } };
 *       return [Home.method.call(Base), (Values) => { [count] = Values; return []; }, Home];
 *     })
 *
 * The surrounding method gives an arrow its `this` and `super`. The real text has no line break
 * before the function, so that stack traces count lines from the function's start.
 */
function factoryText(
  { form, text, strict, names, description, sites }: CodeEntry,
  keyCount: number,
): string {
  const keys = Array.from({ length: keyCount }, (_, index) => RESERVED_NAMES.key + index);
  const parameters = [
    RESERVED_NAMES.restoring,
    RESERVED_NAMES.import,
    RESERVED_NAMES.expose,
    RESERVED_NAMES.base,
    ...keys,
  ];
  const [homeStart, homeEnd] =
    form === 'method' ? ['{ ', '\n}'] : ['{ method() { return [', '\n][0]; } }'];
  const fn =
    form === 'method'
      ? '__whereamiHome.method'
      : `__whereamiHome.method.call(${RESERVED_NAMES.base})`;
  // V8 keeps only the variables that some closure uses. Returning the keys keeps them in scope,
  // where a later dump of the loaded class looks for them.
  const fill = `(__whereamiValues) => { [${names}] = __whereamiValues; return [${keys}]; }`;
  const directive = strict ? "'use strict'; " : '';
  const declarations = names.length > 0 ? `let ${names}; ` : '';
  const { file, line } = description?.location ?? {};
  const label = encodeURI(
    `pickled:${file ?? description?.name ?? ''}${line ? `@${line}` : ''}`.toWellFormed(),
  ).replaceAll("'", '%27');
  const head = `(function (${parameters}) { ${directive}${declarations}const __whereamiHome = ${homeStart}`;
  const script = `${head}${text}${homeEnd}; return [${fn}, ${fill}, __whereamiHome]; })\n//# sourceURL=${label}`;
  return sites ? registerSites(script, head.length, sites) : script;
}
