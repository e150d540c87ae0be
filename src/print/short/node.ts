import { types } from 'node:util';
import { loadBuiltin } from '../../shared/load.js';
import { nodePlatform } from '../node.js';
import type { ShortPlatform } from './platform.js';

export const nodeShortPlatform: ShortPlatform = { ...nodePlatform, types, builtInPrototype };

/** Only the module that could hold a class of this name is loaded. */
function builtInPrototype(className: string): object | undefined {
  const classesOf = loadBuiltin as (
    name: string,
  ) => Record<string, { prototype: object } | undefined>;
  if (className === 'Socket') return classesOf('node:net')[className]?.prototype;
  return classesOf(className.startsWith('Http2') ? 'node:http2' : 'node:http')[className]
    ?.prototype;
}
