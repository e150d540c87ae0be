// `--console`: wraps the printing methods of each realm's console.
import { isOwnFile } from '../../callsite/own-code.js';
import { inspectFunction } from '../../live/functions.js';
import { unnoticed } from '../../live/watcher.js';
import { ansiColor, wantsColor } from '../../print/ansi.js';
import { type Colorize, noColor } from '../../print/colorize.js';
import { dataOf } from '../../print/getters.js';
import type { Callable } from '../../shared/callable.js';
import { isSpy } from '../../shared/mocks.js';
import { isObject } from '../../shared/properties.js';
import type { Thread } from '../thread.js';
import { observeConsoleCall } from './caller.js';
import { labelledValues } from './line.js';

/** Each method, with the descriptor of the stream that Node's console writes it to. */
const METHODS = { log: 1, info: 1, debug: 1, warn: 2, error: 2 } as const;
type Method = keyof typeof METHODS;

const knownConsoles = new WeakSet<object>();
/** Our wrappers, and the functions that are to be left as they are. */
const knownMethods = new WeakSet<object>();
let isPrinting = false;

/**
 * Returns the function that wraps what is new. It also runs whenever the program's own code loads,
 * since by then a runner may have replaced the console, and a framework its methods.
 */
export function labelConsoles(thread: Thread): () => void {
  const wrapAll = (): void => {
    for (const global of thread.realms()) {
      const console = dataOf(global, 'console');
      if (isObject(console)) wrapConsole(thread, console);
    }
  };
  thread.onScript((script) => thread.kindOf(script) ?? wrapAll());
  return wrapAll;
}

function wrapConsole(thread: Thread, console: object): void {
  const isNew = !knownConsoles.has(console);
  knownConsoles.add(console);
  for (const name of Object.keys(METHODS) as Method[]) {
    const method = dataOf(console, name);
    if (typeof method !== 'function' || knownMethods.has(method)) continue;
    knownMethods.add(method);
    // A spy, or a test's own replacement, must get the values that the program passed.
    if (isSpy(method) || !(isNew || isFromLibrary(thread, method as Callable))) continue;
    const wrapper = wrapMethod(console, name, method as Callable);
    knownMethods.add(wrapper);
    Reflect.set(console, name, wrapper);
  }
}

function isFromLibrary(thread: Thread, method: Callable): boolean {
  const { location } = inspectFunction(method);
  return location !== undefined && thread.kindOf(thread.scriptOf(location.scriptId)) === 'library';
}

function wrapMethod(console: object, name: Method, method: Callable): Callable {
  let colorize: Colorize | undefined;
  function apply(original: Callable, receiver: unknown, values: unknown[]): unknown {
    if (isPrinting) return Reflect.apply(original, receiver, values);
    isPrinting = true;
    try {
      let printed = values;
      unnoticed(() => {
        const observation = observeConsoleCall(apply, values, dataOf(console, name) !== wrapper);
        colorize ??= wantsColor(METHODS[name]) ? ansiColor : noColor;
        if (observation) printed = labelledValues(observation, values, colorize);
      });
      return withoutOwnFrames(() => Reflect.apply(original, receiver, printed));
    } finally {
      isPrinting = false;
    }
  }
  const wrapper = new Proxy(method, { apply });
  return wrapper;
}

/** Jest and Vitest show where a console call came from, which must not be this package. */
function withoutOwnFrames(print: () => unknown): unknown {
  const format = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  if (typeof format?.value !== 'function' || !format.writable) return print();
  const previous = format.value as NonNullable<typeof Error.prepareStackTrace>;
  const filtering: typeof previous = (error, sites) =>
    previous(
      error,
      sites.filter((site) => !isOwnFile(site.getFileName() ?? '')),
    );
  Error.prepareStackTrace = filtering;
  try {
    return print();
  } finally {
    if (Error.prepareStackTrace === filtering) Error.prepareStackTrace = previous;
  }
}
