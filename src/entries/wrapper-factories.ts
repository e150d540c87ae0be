import { promisify } from 'node:util';
import { createForwarder } from '../patch/forwarder.js';
import { inParallel } from '../pickle/workers.js';
import { withSignature } from '../reflect/with-signature.js';
import type { WrapperFactories } from '../reflect/wrapper-factories.js';
import { wrapAsKind } from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { nodeTracePlatform } from '../trace/node.js';
import type { TraceOptions } from '../trace/options.js';
import { createFieldWrapper, wrapTraced } from '../trace/wrap.js';

export const WRAPPER_FACTORIES: WrapperFactories = {
  traced: (fn: Callable, options: TraceOptions, key: string | undefined, isSetter: boolean) =>
    wrapTraced(nodeTracePlatform, { fn, options, key, isSetter }),
  tracedField: (key: string | symbol, options: TraceOptions) =>
    createFieldWrapper(nodeTracePlatform, { key, options }),
  shell: wrapAsKind,
  withSignature,
  relay: (model: Callable, next: AnyFunction) => createForwarder(model, { next }),
  parallel: inParallel,
  promisify: (fn: AnyFunction) => promisify(fn),
};
