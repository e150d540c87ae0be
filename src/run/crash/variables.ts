// A frame's variables as lines of a crash report: short, and without secrets.
import { originalNodeOf, runningNodeAt, type RunningPlace } from '../../callsite/running-place.js';
import { variablesOf } from '../../callsite/variables.js';
import type { Colorize } from '../../print/colorize.js';
import { rowText } from '../../print/layouts.js';
import type { Settings } from '../../print/settings.js';
import { nodeShortPlatform } from '../../print/short/node.js';
import { withShortValues } from '../../print/short/values.js';
import { printLabelled } from '../../print/value.js';
import { isObject } from '../../shared/properties.js';
import { enclosingFunction } from '../../syntax/enclosing.js';
import type { Node } from '../../syntax/parse.js';
import { mentionsThis } from '../../syntax/steps.js';
import type { ThrowFrame } from './capture.js';

export interface VariablePrinter {
  linesOf(place: RunningPlace, values: NonNullable<ThrowFrame['values']>): string[];
  note(text: string): string;
  /** What the reader must know about the values printed so far. */
  readonly caveats: { hasObject: boolean; hasUnavailable: boolean };
}

const MOST_VARIABLES = 30;

export function createVariablePrinter(settings: Settings, colorize: Colorize): VariablePrinter {
  const platform = withShortValues(nodeShortPlatform);
  const context = { platform, layout: 'line', colorize, objects: [] as object[] } as const;
  const caveats = { hasObject: false, hasUnavailable: false };
  const note = (text: string): string => colorize('faint', text);
  const lineOf = (label: string, held: { value: unknown } | undefined): string => {
    caveats.hasUnavailable ||= !held;
    caveats.hasObject ||= isObject(held?.value) && typeof held.value !== 'function';
    const value = held
      ? printLabelled(platform, label, held.value, settings, true)
      : '<unavailable>';
    return rowText({ label, value }, context);
  };
  return {
    caveats,
    note,
    linesOf(place, { receiver, scopes }) {
      const variables = variablesOf({ ...place, scopes: scopes() }, true).filter(
        ({ shadowed, isDefinition }) => !shadowed && !isDefinition,
      );
      const lines = variables
        .slice(0, MOST_VARIABLES)
        .map(({ name, role, held }) => lineOf(role === 'rest' ? `...${name}` : name, held));
      if (variables.length > MOST_VARIABLES) {
        lines.push(note(`… ${variables.length - MOST_VARIABLES} more variables`));
      }
      return isObject(receiver) && usesThis(place)
        ? [lineOf('this', { value: receiver }), ...lines]
        : lines;
    },
  };
}

/** A compiler may have replaced `this` by a variable, and then the running function has another. */
function usesThis(place: RunningPlace): boolean {
  const mentions = (node: Node | undefined): boolean => {
    const owner = node && enclosingFunction(node);
    return owner !== undefined && mentionsThis(owner);
  };
  return mentions(originalNodeOf(place)) && mentions(runningNodeAt(place));
}
