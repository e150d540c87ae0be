import { serveJobs } from '../pickle/job.js';
import { setWrapperFactories } from '../reflect/wrapper-factories.js';
import { WRAPPER_FACTORIES } from './wrapper-factories.js';

setWrapperFactories(WRAPPER_FACTORIES);

export default serveJobs();
