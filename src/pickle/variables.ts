// Gives each closure its variables. One that no travelling function assigns is simply copied; one
// that is assigned, and that two closures share, goes into a cell that both then use.
import { types } from 'node:util';
import type { Capture } from '../syntax/pickle/captures.js';
import { editedText, RESERVED } from '../syntax/pickle/portable.js';
import { type Closure, variableOf } from './closures.js';
import type { Code, Value } from './format.js';
import {
  importReference,
  isBuiltInGlobal,
  type Reference,
  referenceTo,
  requireHere,
} from './references.js';
import type { Walk } from './walk.js';

export interface Use {
  readonly closure: Closure;
  readonly capture: Capture;
  readonly value: unknown;
  encoded: Value;
  inCell?: boolean;
}

/** What meeting a variable tells of its value, before that is looked at. */
export interface Hints {
  readonly references: Map<WeakKey, Reference>;
  /** Modules of which only some exports are used. */
  readonly partials: Map<WeakKey, Set<string | symbol>>;
  /** Weak collections that code has captured, as compilers keep private fields. */
  readonly weak: Set<WeakKey>;
  readonly wanted: (module: object, key: string) => void;
}

export function meetVariables(walk: Walk, closure: Closure, hints: Hints): Use[] {
  return closure.blueprint.captures.flatMap((capture): Use[] => {
    const { name } = capture;
    const step = { words: `variable ${name}` };
    const special = specialFor(capture);
    const held = variableOf(closure, name) ?? globalOf(walk, capture);
    if (!held) return checkGlobalKeys(walk, capture);
    const { value } = held;
    if (special && typeof value === 'function')
      return [
        { closure, capture, value, encoded: walk.add({ kind: 'special', from: [special] }, step) },
      ];
    const isNew = Object(value) === value && !walk.indexes.has(value as object);
    if (isNew) hint(closure, capture, value as object, hints);
    const keys = hints.partials.has(value as object) ? keysOf(closure, capture) : undefined;
    const encoded: Value = keys
      ? [walk.indexes.get(value as object) ?? walk.meet(value as object, step)]
      : walk.encode(value, step);
    for (const key of keys ?? []) hints.wanted(value as object, key);
    return [{ closure, capture, value, encoded }];
  });
}

function specialFor({ name, declared }: Capture): string | undefined {
  if (/^cov_[\da-z]{6,}$/.test(name)) return 'coverage';
  if (/^__vi(?:te_ssr)?_dynamic_import__$/.test(name)) return 'import';
  return (name === 'require' && declared === undefined) || name === '__require'
    ? 'require'
    : undefined;
}

/** A global that the program made travels as a variable; any other is the receiver's own. */
function globalOf(walk: Walk, { name, declared }: Capture): { value: unknown } | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (descriptor && 'value' in descriptor && !isBuiltInGlobal(name))
    return { value: descriptor.value };
  if (declared === undefined) return undefined;
  throw walk.refusal(`it uses ${name}, whose declaration has not run yet`, 'Dump it after that');
}

/** `globalThis.flag` would be the receiver's, which lacks what this program has put there. */
function checkGlobalKeys(walk: Walk, { name, keys = [] }: Capture): [] {
  const key =
    name === 'globalThis' || name === 'global'
      ? keys.find((each) => typeof each === 'string' && !isBuiltInGlobal(each))
      : undefined;
  if (key === undefined) return [];
  throw walk.refusal(
    `it uses ${name}.${String(key)}, which this program has made and the receiver lacks`,
    'Copy it to a variable outside the function',
  );
}

function hint(
  closure: Closure,
  capture: Capture,
  value: object,
  { references, partials, weak }: Hints,
): void {
  const { origin, name } = capture;
  const imported = origin && importReference(origin.module, origin.path, closure.blueprint.url);
  if (imported) references.set(value, referenceTo(value) ?? imported);
  else if (types.isWeakMap(value) || types.isWeakSet(value)) weak.add(value);
  else if (!referenceTo(value) && keysOf(closure, capture) && isModule(value, name, closure))
    partials.set(value, new Set());
}

function keysOf(closure: Closure, { keys }: Capture): string[] | undefined {
  const names = keys?.map((key) =>
    typeof key === 'string' ? key : variableOf(closure, key.variable)?.value,
  );
  return names?.every((name) => typeof name === 'string') ? names : undefined;
}

function isModule(value: object, name: string, { blueprint }: Closure): boolean {
  if (typeof value !== 'object' || types.isProxy(value)) return false;
  if (name === 'module' && Object.hasOwn(value, 'exports')) return true;
  if (![null, Object.prototype].includes(Object.getPrototypeOf(value))) return false;
  // The second is the getter with which compilers pass an export on.
  if (name === 'exports' || /^\(\)\s*=>\s*[\w$]+\[[\w$]+\]$/.test(blueprint.text)) return true;
  if (
    Object.hasOwn(value, '__esModule') ||
    Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.value === 'Module'
  )
    return true;
  for (const file in requireHere.cache) if (requireHere.cache[file]?.exports === value) return true;
  return false;
}

/** Puts each variable that is both assigned and shared into a cell. */
export function shareVariables(walk: Walk, uses: readonly Use[]): void {
  const byDeclaration = groupBy(
    uses,
    ({ closure, capture }) => `${closure.blueprint.scriptId}:${capture.declared}:${capture.name}`,
  );
  for (const alike of byDeclaration) {
    if (!alike.some(({ capture }) => capture.written)) continue;
    walk.current = alike[0]!.closure.index;
    // Variables with different values are different, and need no snapshot to show it.
    for (const equal of groupBy(alike, ({ value }) => value)) {
      const isCertain =
        equal.length === 1 ||
        (equal[0]!.capture.once && /^(?:file:|\/|\w:)/.test(equal[0]!.closure.blueprint.url));
      for (const shared of isCertain ? [equal] : groupBy(equal, (use) => scopeOf(walk, use))) {
        intoCell(walk, [...shared, ...importersOf(walk, shared[0]!, uses)]);
      }
    }
  }
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function scopeOf(walk: Walk, { closure, capture }: Use): number {
  const slot = walk.findSlot(closure.fn, capture.name);
  if (slot) return slot.scope;
  throw walk.refusal(
    `whether its variable ${capture.name} is shared cannot be told`,
    'Keep the value in an object',
  );
}

/** An ES import is the exporter's own variable, under another declaration. */
function importersOf(walk: Walk, { closure, capture, value }: Use, uses: readonly Use[]): Use[] {
  if (capture.exportedAs.length === 0) return [];
  return uses.filter((use) => {
    const { origin } = use.capture;
    if (!origin?.live) return false;
    const isDirect =
      origin.path.length === 1 &&
      capture.exportedAs.includes(origin.path[0]!) &&
      Object.is(use.value, value);
    const isThroughNamespace =
      origin.path.length === 0 &&
      (use.capture.keys ?? capture.exportedAs).some((key) =>
        capture.exportedAs.includes(key as string),
      );
    const isSameModule =
      URL.canParse(origin.module, use.closure.blueprint.url) &&
      new URL(origin.module, use.closure.blueprint.url).href === closure.blueprint.url;
    if (isDirect && isSameModule) return true;
    if (!isDirect && !isThroughNamespace) return false;
    throw walk.refusal(
      `it assigns the export ${capture.name}, which another function may read through a re-export or a namespace`,
      'Import it by name from its own module, or keep it in an object',
    );
  });
}

function intoCell(walk: Walk, uses: readonly Use[]): void {
  if (uses.length < 2) return;
  const cell = walk.add(
    { kind: 'object', prototype: null, properties: [['value', 'wec', uses[0]!.encoded]] },
    uses[0]!.capture.name,
  );
  for (const use of uses) Object.assign(use, { encoded: cell, inCell: true });
}

/** Gives each closure's node its values, and returns the texts, each once. */
export function writeCode(closures: readonly Closure[], uses: readonly Use[]): Code[] {
  const usesOf = new Map(
    groupBy(uses, ({ closure }) => closure).map((group) => [group[0]!.closure, group]),
  );
  const indexes = new Map<string, number>();
  const code: Code[] = [];
  for (const closure of closures) {
    const { node, blueprint } = closure;
    const own = usesOf.get(closure) ?? [];
    const names = own.map(({ capture: { name } }) =>
      name === 'arguments' ? RESERVED.arguments : name,
    );
    const key = `${blueprint.name}:${blueprint.start}:${own.map(({ inCell }, index) => names[index] + (inCell ? '*' : ''))}`;
    if (!indexes.has(key)) {
      const edits = [
        ...blueprint.edits,
        ...own.flatMap(({ inCell, capture }) => (inCell ? capture.throughCell : [])),
      ];
      const { form, strict, description } = blueprint;
      indexes.set(
        key,
        code.push({
          form,
          strict,
          names,
          text: editedText(blueprint.text, blueprint.start, edits),
          description,
        }) - 1,
      );
    }
    node.code = indexes.get(key);
    node.holds = own.map(({ encoded }) => encoded);
  }
  return code;
}
