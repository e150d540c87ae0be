import { MAKERS } from './makers.js';
import { useMakers } from './reflect/recipes.js';

export type { DumpOptions, LoadOptions } from './pickle/options.js';
export { dumps, loads } from './pickle/pickle.js';
export { type Parallel, parallel, runInWorker } from './pickle/workers.js';

useMakers(MAKERS);
