import { MAKERS } from './makers.js';
import { serveJobs } from './pickle/job.js';
import { useMakers } from './reflect/recipes.js';

useMakers(MAKERS);

export default serveJobs();
