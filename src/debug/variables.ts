import { findCallers, trustedSite } from '../callsite/callers.js';
import { UNKNOWN, unknownSite } from '../callsite/site.js';
import { pauseAt, type Variable, variablesOf } from '../callsite/variables.js';
import { requireNode } from '../live/session.js';
import type { PrintedPlace } from '../print/layouts.js';
import { isUnknown, messageOf } from '../shared/errors.js';
import type { Labelled } from './labels.js';
import type { Observation, PrinterCall } from './observation.js';

/** Prints in the place of a value that can't be had. */
const UNAVAILABLE = { [Symbol.for('nodejs.util.inspect.custom')]: (): string => '<unavailable>' };

const REMOVED =
  'a compiler has removed a variable, or optimised code has let go of its value; pass it to debug';

/** Never throws. */
export function observeVariables(
  { boundary, up }: PrinterCall,
  which: 'parameters' | 'all',
): Observation {
  let site = unknownSite(`the stack has no frame ${up} up`);
  try {
    const callers = findCallers(boundary, up + 1);
    if (callers.length > up) site = trustedSite(callers, up);
    requireNode();
    if (up > 0 && site.file === UNKNOWN && isUnknown(site.call)) {
      return { site, values: [], reason: site.call.reason };
    }
    const variables = variablesOf(pauseAt(callers)).filter(({ role, shadowed }) =>
      which === 'all' ? !shadowed : role !== 'local',
    );
    return observationOf(site, variables);
  } catch (error) {
    return {
      site,
      values: [],
      reason: messageOf(error).replace(/^(?:The|That) /, (word) => word.toLowerCase()),
    };
  }
}

export function observationOf(site: PrintedPlace, variables: readonly Variable[]): Observation {
  const values = variables.map(rowOf);
  return variables.every(({ held }) => held) ? { site, values } : { site, values, reason: REMOVED };
}

function rowOf({ name, role, held }: Variable): Labelled {
  const label = role === 'rest' ? `...${name}` : name;
  return { label, literal: false, value: held ? held.value : UNAVAILABLE };
}
