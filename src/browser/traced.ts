import { createTraced } from '../trace/forms.js';
import type { TracePlatform } from '../trace/platform.js';
import { captureStackText, placeInStack } from './place.js';
import { browserPlatform, synchronousStorage } from './platform.js';

/** It is made in a function, so that a bundler can drop it from an app that doesn't trace. */
function tracePlatform(): TracePlatform {
  return {
    ...browserPlatform,
    captureStack: captureStackText,
    findCaller: (stack) => placeInStack(stack, 0),
    readNames: ({ key }) => ({
      name: key === undefined ? '<unknown>' : String(key),
      parameters: [],
      mayBeMinified: true,
    }),
    scopeStorage: () => synchronousStorage,
    now: () => performance.now(),
    isInspecting: () => false,
    types: {
      isPromise: (value) => value instanceof Promise,
      isNativeError: (value) => value instanceof Error,
    },
  };
}

export const traced = /* @__PURE__ */ createTraced(/* @__PURE__ */ tracePlatform());
