// What Node can tell about a decorated field before it has a value, by parsing its class.
import { findCallers } from '../callsite/callers.js';
import { originOf } from '../callsite/origin.js';
import { parseOrigin } from '../callsite/parsed-location.js';
import { runningText } from '../live/functions.js';
import { currentSettings } from '../print/settings.js';
import { writeNotice } from '../print/standard-error.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown } from '../shared/errors.js';
import { definesField, isDataField, parseDefinition } from '../syntax/functions.js';
import type { TracedField } from './platform.js';
import { notCallable } from './wrap.js';

/** The class stands below a compiler's helpers, which take at most this many frames. */
const SEARCHED_FRAMES = 4;

/** A field that plainly holds data is refused now, when its class is defined. */
export function checkField({ key, names }: TracedField): void {
  if (typeof key !== 'string' || names || !currentSettings().enabled) return;
  if (isDataInSource(key)) throw notCallable(key);
}

function isDataInSource(key: string): boolean {
  return findCallers(isDataInSource, SEARCHED_FRAMES).some(({ frame }) => {
    const { file } = frame;
    const parsed = file === undefined ? undefined : parseOrigin(originOf({ ...frame, file }));
    return parsed !== undefined && !isUnknown(parsed) && isDataField(parsed.tree, key);
  });
}

/** Where a setter can't intercept the field, it prints why, or the decorator would silently do nothing. */
export function canInterceptField(prototype: object, key: string | symbol): boolean {
  const definition = parseDefinition(runningText(prototype.constructor as Callable));
  if (!definition || typeof key !== 'string' || !definesField(definition, key)) return true;
  const cause = `with experimentalDecorators and useDefineForClassFields, no decorator can reach the field ${key}`;
  if (currentSettings().enabled) writeNotice(`${cause}; write ${key} = traced(…)`);
  return false;
}
