// Importing whereami-ts/console puts its place in front of each later console line.
import { enable } from '../run/features.js';

enable('console');
