import { setWrapperFactories } from '../reflect/wrapper-factories.js';
import { WRAPPER_FACTORIES } from './wrapper-factories.js';

export type { DumpOptions, LoadOptions } from '../pickle/options.js';
export { dumps, loads } from '../pickle/pickle.js';
export { type Parallel, parallel, runInWorker } from '../pickle/workers.js';

setWrapperFactories(WRAPPER_FACTORIES);
