import { promisify } from 'node:util';
import { createForwarder } from '../patch/forwarder.js';
import { createParallelWrapper } from '../pickle/workers.js';
import { withSignature } from '../reflect/with-signature.js';
import type { WrapperFactories } from '../reflect/wrapper-factories.js';
import { wrapAsKind } from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { nodeTracePlatform } from '../trace/node.js';
import type { TraceOptions } from '../trace/options.js';
import { createFieldWrapper, wrapTraced } from '../trace/wrap.js';

/**
 * The factories that recreate this package's wrappers when a pickle is loaded. The keys and the
 * order of each factory's parameters are part of the stored format.
 */
export const WRAPPER_FACTORIES: WrapperFactories = {
  traced: (fn: Callable, options: TraceOptions, key: string | undefined, isSetter: boolean) =>
    wrapTraced(nodeTracePlatform, { fn, options, key, isSetter }),
  tracedField: (key: string | symbol, options: TraceOptions) =>
    createFieldWrapper(nodeTracePlatform, { key, options }),
  shell: wrapAsKind,
  withSignature,
  relay: (template: Callable, current: AnyFunction) => createForwarder(template, { current }),
  parallel: createParallelWrapper,
  promisify: (fn: AnyFunction) => promisify(fn),
};
