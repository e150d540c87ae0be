// Finds and encodes the value of each variable that a closure uses.
import { isBuiltin } from 'node:module';
import { types } from 'node:util';
import type { Capture } from '../syntax/pickle/free-variable.js';
import { capturedVariable, type Closure } from './closures.js';
import type { EncodedValue, TaggedNode } from './format.js';
import type { GraphBuilder } from './graph-builder.js';
import { requireFromCwd } from './packages.js';
import { importReference, isBuiltInGlobal, type Reference, referenceTo } from './references.js';

/** One variable, as one closure uses it. */
export interface VariableUse {
  readonly closure: Closure;
  readonly capture: Capture;
  readonly value: unknown;
  /** The encoded value or, once `isBoxed` is set, the link to the box that holds it. */
  encoded: EncodedValue;
  isBoxed?: boolean;
}

/**
 * What the declaration and uses of a variable reveal about its value. The encoder consults these
 * hints when it writes the value's node.
 */
export interface VariableHints {
  /** Values that were imported from a built-in module or a package. */
  readonly references: Map<WeakKey, Reference>;
  /** Modules of which only some exports are used, with the keys that have been written so far. */
  readonly partialModules: Map<WeakKey, Set<string | symbol>>;
  /** Weak collections that code has captured, which is how compilers keep private fields. */
  readonly weak: Set<WeakKey>;
  readonly referenceNode: (reference: Reference) => TaggedNode;
  readonly includeExport: (module: object, key: string) => void;
}

/**
 * Encodes the variables that a closure captures. Built-in globals are left to the receiver. If the
 * closure only reads `utils.parse` from a module of the program, only that export is included.
 */
export function collectVariables(
  builder: GraphBuilder,
  closure: Closure,
  hints: VariableHints,
): VariableUse[] {
  return closure.info.captures.flatMap((capture): VariableUse[] => {
    const { name } = capture;
    const segment = { label: `variable ${name}` };
    const shimName = shimNameFor(capture);
    const variable = capturedVariable(closure, name) ?? programGlobalOf(builder, capture);
    if (!variable) {
      checkGlobalKeys(builder, capture);
      return [];
    }
    const { value } = variable;
    const imported = primitiveImportOf(closure, capture, value);
    const isShim = shimName !== undefined && typeof value === 'function';
    const byName: TaggedNode | undefined = isShim
      ? { kind: 'special', from: [shimName] }
      : imported && hints.referenceNode(imported);
    if (byName)
      return [{ closure, capture, value, encoded: builder.addSyntheticNode(byName, segment) }];
    const isNew = Object(value) === value && !builder.indexes.has(value as object);
    if (isNew) recordHints(closure, capture, value as object, hints);
    const keys = hints.partialModules.has(value as object)
      ? keysReadFrom(closure, capture)
      : undefined;
    const encoded: EncodedValue = keys
      ? [builder.indexes.get(value as object) ?? builder.register(value as object, segment)]
      : builder.encode(value, segment);
    for (const key of keys ?? []) hints.includeExport(value as object, key);
    return [{ closure, capture, value, encoded }];
  });
}

/**
 * The name of a primitive that a built-in module or a package exports, such as `isMainThread`.
 * Having no identity, it can be recognised only by its declaration.
 */
function primitiveImportOf(
  { info }: Closure,
  { importedFrom, requiredFrom }: Capture,
  value: unknown,
): Reference | undefined {
  if (Object(value) === value || value === undefined || typeof value === 'symbol') return undefined;
  // A package may give `require` another file than the receiver's `import` finds.
  const source = requiredFrom && isBuiltin(requiredFrom.module) ? requiredFrom : importedFrom;
  return source && importReference(source.module, source.path, info.url);
}

/** The key in `MODULE_SHIMS` for a variable that a runner or a coverage tool has injected. */
function shimNameFor({ name, declaredAt }: Capture): string | undefined {
  if (/^cov_[\da-z]{6,}$/.test(name)) return 'coverage';
  if (/^__vi(?:te_ssr)?_dynamic_import__$/.test(name)) return 'import';
  return (name === 'require' && declaredAt === undefined) || name === '__require'
    ? 'require'
    : undefined;
}

/**
 * The value of a global that the program created, which is pickled like a captured variable.
 * Returns `undefined` for any other global, which the receiver supplies.
 */
function programGlobalOf(
  builder: GraphBuilder,
  { name, declaredAt }: Capture,
): { value: unknown } | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (descriptor && 'value' in descriptor && !isBuiltInGlobal(name))
    return { value: descriptor.value };
  if (declaredAt === undefined) return undefined;
  throw builder.cannotPickle(
    `it uses ${name}, whose declaration has not run yet`,
    'Dump it after that',
  );
}

/** Refuses `globalThis.flag` if the program set `flag`, since the receiver's global lacks it. */
function checkGlobalKeys(builder: GraphBuilder, { name, keys = [] }: Capture): void {
  if (name !== 'globalThis' && name !== 'global') return;
  const key = keys.find((each) => typeof each === 'string' && !isBuiltInGlobal(each));
  if (key === undefined) return;
  throw builder.cannotPickle(
    `it uses ${name}.${String(key)}, which this program has made and the receiver lacks`,
    'Copy it to a variable outside the function',
  );
}

function recordHints(
  closure: Closure,
  capture: Capture,
  value: object,
  { references, partialModules, weak }: VariableHints,
): void {
  const { importedFrom, name } = capture;
  const imported =
    importedFrom && importReference(importedFrom.module, importedFrom.path, closure.info.url);
  if (imported) references.set(value, referenceTo(value) ?? imported);
  else if (types.isWeakMap(value) || types.isWeakSet(value)) weak.add(value);
  else if (
    !referenceTo(value) &&
    keysReadFrom(closure, capture) &&
    isModuleObject(value, name, closure)
  )
    partialModules.set(value, new Set());
}

/** The keys through which a closure uses a variable; `undefined` if it may use the whole value. */
function keysReadFrom(closure: Closure, { keys }: Capture): string[] | undefined {
  const names = keys?.map((key) =>
    typeof key === 'string' ? key : capturedVariable(closure, key.variable)?.value,
  );
  return names?.every((name) => typeof name === 'string') ? names : undefined;
}

function isModuleObject(value: object, name: string, { info }: Closure): boolean {
  if (typeof value !== 'object' || types.isProxy(value)) return false;
  if (name === 'module' && Object.hasOwn(value, 'exports')) return true;
  if (![null, Object.prototype].includes(Object.getPrototypeOf(value))) return false;
  // The pattern matches `() => from[key]`, the getter with which compilers re-export a module.
  if (name === 'exports' || /^\(\)\s*=>\s*[\w$]+\[[\w$]+\]$/.test(info.text)) return true;
  if (
    Object.hasOwn(value, '__esModule') ||
    Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.value === 'Module'
  )
    return true;
  for (const file in requireFromCwd.cache)
    if (requireFromCwd.cache[file]?.exports === value) return true;
  return false;
}
