import { proveMocks } from '../support/mocks.ts';
import { nodes } from './binaries.ts';

proveMocks(nodes);
