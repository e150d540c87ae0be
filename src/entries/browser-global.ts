// whereami-ts/global for browsers and edge runtimes. The build leaves the main entry as an import,
// so that the two share their settings.
import { installGlobals } from '../shared/globals.js';
import { debug, traced } from './browser.js';

installGlobals({ debug, traced });
