// What is the same for every closure of one function, worked out once.
import { dirname } from 'node:path';
import type { EngineLocation } from '../live/scripts.js';
import { locate } from '../reflect/definition.js';
import { type FunctionDescription, ownDescription } from '../reflect/description.js';
import { BoundedCache } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import { pathOf } from '../source/files.js';
import { ownerOfThis } from '../syntax/function-name.js';
import { hasBase } from '../syntax/functions.js';
import { startOf, textOf } from '../syntax/nodes.js';
import type { Node } from '../syntax/parse.js';
import { type Needs, needsOf } from '../syntax/pickle/captures.js';
import {
  isStrict,
  type Outline,
  outlineOf,
  type PrivateName,
  privateNamesOf,
} from '../syntax/pickle/portable.js';

/** Plain data. A class in a script is named by the script's id and its own last offset. */
export interface Blueprint extends Omit<Needs, 'privateOwners'> {
  readonly form: Outline['form'];
  readonly text: string;
  readonly start: number;
  readonly strict: boolean;
  readonly url: string;
  readonly scriptId: string;
  readonly description: FunctionDescription;
  readonly name: string;
  /** The class that it is written in, and whether as a static member. */
  readonly memberOf: { readonly name: string; readonly isStatic: boolean } | undefined;
  /** `''` stands for a class that was itself loaded from a pickle. */
  readonly privateOwners: readonly { readonly name: string; readonly text: string }[];
  /** No function stands around it, so its `this` is a module's. */
  readonly atTopLevel: boolean;
  readonly isDerived: boolean;
  readonly privateNames: readonly PrivateName[];
  /** The text of each computed key of a field. */
  readonly fieldKeys: readonly string[];
}

const CACHED_CHARACTERS = 8 * 1024 * 1024;
const blueprints = new BoundedCache<string, Blueprint>(CACHED_CHARACTERS);

/** `undefined` where the engine doesn't give the script. */
export function blueprintOf(
  fn: Callable,
  location: EngineLocation,
  text: string,
): Blueprint | undefined {
  const key = `${location.scriptId}:${location.line}:${location.column}:${text.length}`;
  const known = blueprints.get(key);
  if (known) return known;
  const made = draw(fn, location);
  return made && blueprints.set(key, made, made.text.length + 1000);
}

function draw(fn: Callable, location: EngineLocation): Blueprint | undefined {
  const { running, script } = locate(fn, location) ?? {};
  if (!running || !script) return undefined;
  const nameOf = (node: Node | undefined): string =>
    node ? `${location.scriptId}:${node.end}` : '';
  const filename = pathOf(script.url);
  const outline = outlineOf(running);
  const needs = needsOf(running, outline.kept, {
    url: script.url,
    filename,
    dirname: filename && dirname(filename),
  });
  const member = outline.form === 'arrow' ? ownerOfThis(running) : running;
  return {
    ...needs,
    form: outline.form,
    text: textOf(running),
    start: startOf(running),
    edits: [...outline.edits, ...needs.edits],
    strict: script.isModule || isStrict(running),
    url: script.url,
    scriptId: location.scriptId,
    description: ownDescription(fn),
    name: nameOf(running),
    memberOf: member && { name: nameOf(member.parent), isStatic: /^static\b/.test(textOf(member)) },
    privateOwners: needs.privateOwners.map((owner) => ({
      name: nameOf(owner),
      text: owner ? textOf(owner).replace(/^export (?:default )?/, '') : '',
    })),
    atTopLevel: member === undefined,
    isDerived: hasBase(running),
    privateNames: privateNamesOf(running),
    fieldKeys: outline.fieldKeys.map(textOf),
  };
}
