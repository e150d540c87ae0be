import { mapErrorStacks } from '../dump/map-errors.js';

mapErrorStacks();
