import { mapErrorStacks } from '../dump/register.js';

mapErrorStacks();
