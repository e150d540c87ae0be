// The file that `whereami run` has each Node process of its command load first.
import { enableFromCommand } from '../run/features.js';

enableFromCommand();
