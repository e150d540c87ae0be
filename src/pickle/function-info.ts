// Analyses the source of a function. The result is the same for all of its closures, so it is
// cached by the function's location.
import { dirname } from 'node:path';
import type { EngineLocation } from '../live/scripts.js';
import { locateDefinition } from '../reflect/definition.js';
import { type FunctionDescription, ownDescription } from '../reflect/description.js';
import { BoundedCache } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import { pathOf } from '../source/files.js';
import { ownerOfThis } from '../syntax/enclosing.js';
import { hasBase } from '../syntax/functions.js';
import { startOf, textOf } from '../syntax/nodes.js';
import type { Node } from '../syntax/parse.js';
import { analyzeCaptures, type CaptureAnalysis } from '../syntax/pickle/captures.js';
import { inertArgumentsOf } from '../syntax/pickle/inert-arguments.js';
import {
  isStrict,
  type PortableRewrite,
  portableRewriteOf,
  type PrivateName,
  privateNamesOf,
} from '../syntax/pickle/portable.js';

/**
 * What the source says about a function or class. It holds no syntax nodes, so caching it does not
 * keep a tree alive.
 */
export interface FunctionInfo extends Omit<CaptureAnalysis, 'privateOwners'> {
  readonly form: PortableRewrite['form'];
  readonly text: string;
  /** The offset of `text` in its script. */
  readonly start: number;
  readonly strict: boolean;
  readonly url: string;
  readonly scriptId: string;
  readonly description: FunctionDescription;
  /** Identifies the definition by its script's id and its end offset, as in `'81:420'`. */
  readonly definitionId: string;
  /** The class or object literal that it is written in, and whether it is a static member. */
  readonly memberOf: { readonly definitionId: string; readonly isStatic: boolean } | undefined;
  /**
   * The outer classes whose private names it uses. The id is `''` for a class outside the script,
   * which is the case for a method that was itself loaded from a pickle.
   */
  readonly privateOwners: readonly { readonly definitionId: string; readonly text: string }[];
  /** Whether it is an arrow function at the top level, whose `this` is the module's. */
  readonly atTopLevel: boolean;
  readonly isDerived: boolean;
  readonly privateNames: readonly PrivateName[];
  /** The text of each computed key of a field. */
  readonly fieldKeys: readonly string[];
  /** Arguments with which it can be entered without running any code, if there are such. */
  readonly inertArguments: readonly unknown[] | undefined;
}

const MAX_CACHED_FUNCTION_CHARACTERS = 8 * 1024 * 1024;
const infoByLocation = new BoundedCache<string, FunctionInfo>(MAX_CACHED_FUNCTION_CHARACTERS);

/** Returns `undefined` if the engine cannot give the function's script. */
export function functionInfoAt(
  fn: Callable,
  location: EngineLocation,
  text: string,
): FunctionInfo | undefined {
  const key = `${location.scriptId}:${location.line}:${location.column}:${text.length}`;
  const cached = infoByLocation.get(key);
  if (cached) return cached;
  const info = analyzeFunction(fn, location);
  return info && infoByLocation.set(key, info, info.text.length + 1000);
}

function analyzeFunction(fn: Callable, location: EngineLocation): FunctionInfo | undefined {
  const { running, script } = locateDefinition(fn, location) ?? {};
  if (!running || !script) return undefined;
  const definitionIdOf = (node: Node | undefined): string =>
    node ? `${location.scriptId}:${node.end}` : '';
  const filename = pathOf(script.url);
  const rewrite = portableRewriteOf(running);
  const analysis = analyzeCaptures(running, rewrite.kept, {
    url: script.url,
    filename,
    dirname: filename && dirname(filename),
  });
  const member = rewrite.form === 'arrow' ? ownerOfThis(running) : running;
  return {
    ...analysis,
    form: rewrite.form,
    text: textOf(running),
    start: startOf(running),
    edits: [...rewrite.edits, ...analysis.edits],
    strict: script.isModule || isStrict(running),
    url: script.url,
    scriptId: location.scriptId,
    description: ownDescription(fn),
    definitionId: definitionIdOf(running),
    memberOf: member && {
      definitionId: definitionIdOf(member.parent),
      isStatic: /^static\b/.test(textOf(member)),
    },
    privateOwners: analysis.privateOwners.map((owner) => ({
      definitionId: definitionIdOf(owner),
      text: owner ? textOf(owner).replace(/^export (?:default )?/, '') : '',
    })),
    atTopLevel: member === undefined,
    isDerived: hasBase(running),
    privateNames: privateNamesOf(running),
    fieldKeys: rewrite.fieldKeys.map(textOf),
    inertArguments: inertArgumentsOf(running),
  };
}
