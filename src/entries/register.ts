// Importing whereami-ts/register maps every later `error.stack` to its original positions.
import { mapErrorStacks } from '../dump/register.js';

mapErrorStacks();
