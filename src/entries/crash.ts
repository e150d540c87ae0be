// Importing whereami-ts/crash shows the variables of each later crash and failing test.
import { enable } from '../run/features.js';

enable('crash');
