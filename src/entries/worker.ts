// The file that each thread of the worker pool runs. The pool calls its default export for each
// job.
import { serveJobs } from '../pickle/worker-thread.js';
import { setWrapperFactories } from '../reflect/wrapper-factories.js';
import { WRAPPER_FACTORIES } from './wrapper-factories.js';

setWrapperFactories(WRAPPER_FACTORIES);

export default serveJobs();
