import { promisify } from 'node:util';
import type { Callable, Forwarder } from './callable.js';
import { relay } from './patch/relay.js';
import { inParallel } from './pickle/workers.js';
import type { Makers } from './reflect/recipes.js';
import { withSignature } from './reflect/with-signature.js';
import { shellOf } from './reflect/wraps.js';
import { wrapperOfField } from './trace/fields.js';
import type { TraceOptions } from './trace/options.js';
import { wrapTraced } from './trace/wrap.js';

export const MAKERS: Makers = {
  traced: (fn: Callable, options: TraceOptions, key: string | undefined, isSetter: boolean) =>
    wrapTraced({ fn, options, key, isSetter }),
  tracedField: wrapperOfField,
  shell: shellOf,
  withSignature,
  relay: (model: Callable, next: Forwarder) => relay(model, { next }),
  parallel: inParallel,
  promisify: (fn: Forwarder) => promisify(fn),
};
