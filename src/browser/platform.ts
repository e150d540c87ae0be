// What differs in a browser and at the edge: the console, values as text, and the call context.
import { type CallScope, nestingIn } from '../print/call-scope.js';
import { noColor } from '../print/colorize.js';
import type { Platform } from '../print/platform.js';
import type { ScopeStorage } from '../trace/platform.js';
import { writeToConsole } from './console.js';
import { valueText } from './value.js';

let activeScope: CallScope | undefined;
/** The first traced call sets it, so that a bundler can drop the code from an app that doesn't trace. */
let findNesting: typeof nestingIn | undefined;

/** There is no async context here, so a call that is made after an `await` stands at the top level. */
export const synchronousStorage: ScopeStorage = {
  run(scope, callback, ...values) {
    const outer = activeScope;
    activeScope = scope;
    findNesting = nestingIn;
    try {
      return callback(...values);
    } finally {
      activeScope = outer;
    }
  },
};

export const browserPlatform: Platform = {
  displayPath: (file) => file,
  valueText,
  showsObjects: true,
  write: writeToConsole,
  colorsFor: () => noColor,
  activeScope: () => activeScope,
  nesting: () => findNesting?.(activeScope),
};
