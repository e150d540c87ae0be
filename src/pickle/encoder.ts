// Turns a value into a graph. It works through a queue, so a long chain needs no deep recursion.
import { types } from 'node:util';
import { withLazyBridge } from '../live/bridge.js';
import { runningText } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import { memoize } from '../shared/cache.js';
import { type Callable, isClassText } from '../shared/callable.js';
import { BindingReader } from './bindings.js';
import { mayAskForSites } from './call-sites.js';
import { assignConstantIds } from './class-constants.js';
import { type Closure, functionInfoOf, isEs5Class, writeFunction } from './closures.js';
import { buildCodeTable } from './code-table.js';
import { checkDependencyDepth } from './dependencies.js';
import type { Graph, GraphNode, TaggedNode } from './format.js';
import { GraphBuilder } from './graph-builder.js';
import { stableIdOf } from './identities.js';
import { analyzePrototypeChain, classOfPrototype, writeInstance } from './instances.js';
import { writeLexicalContext } from './lexical-context.js';
import { processBoundKind, writeInternalState, writePlain } from './objects.js';
import { prototypeToStore, writeProperties } from './properties.js';
import { MODULE_SHIMS } from './receiver.js';
import { type Reference, referenceTo, refreshReferenceIndex } from './references.js';
import { boxSharedVariables } from './shared-variables.js';
import { collectVariables, type VariableHints, type VariableUse } from './variables.js';
import { writeWeakEntries } from './weak-collections.js';

/**
 * `isLocal` says that the receiver is on this machine. References to packages then include the path
 * from which this process loaded them.
 */
export function encodeGraph(value: unknown, isLocal: boolean): Graph {
  refreshReferenceIndex();
  return withLazyBridge((bridge) => {
    const builder = new GraphBuilder(bridge);
    const bindings = new BindingReader(builder);
    try {
      return new Encoder(builder, bindings, isLocal).graphOf(value);
    } finally {
      bindings.close();
    }
  });
}

class Encoder {
  readonly #builder: GraphBuilder;
  readonly #bindings: BindingReader;
  readonly #isLocal: boolean;
  readonly #closures: Closure[] = [];
  readonly #uses: VariableUse[] = [];
  readonly #chainInfo = memoize((prototype: object) =>
    analyzePrototypeChain(this.#builder, prototype),
  );
  readonly #hints: VariableHints = {
    references: new Map(),
    partialModules: new Map(),
    weak: new Set(),
    referenceNode: (reference) => this.#referenceNode(reference),
    includeExport: (module, key) => this.#addExport(module, key),
  };
  /**
   * The instances whose state a save hook gave. Their private fields must arrive blank, also where
   * a compiler keeps those fields in WeakMaps.
   */
  readonly #savedByHook = new Set<WeakKey>();
  #writtenNodeCount = 0;
  #finishedClosureCount = 0;
  #valueCountAtLastWeakPass = 0;

  constructor(builder: GraphBuilder, bindings: BindingReader, isLocal: boolean) {
    this.#bindings = bindings;
    this.#builder = builder;
    this.#isLocal = isLocal;
    builder.onRepeat = (value) => this.#addAllExports(value);
  }

  graphOf(value: unknown): Graph {
    const builder = this.#builder;
    const root = builder.encode(value, '');
    // Each of the three steps may queue new values, so they repeat until none has work left.
    let hasWorked = true;
    while (hasWorked)
      hasWorked =
        this.#writeNextNode() || this.#writeNextLexicalContext() || this.#addWeakEntries();
    boxSharedVariables(builder, this.#bindings, this.#uses);
    checkDependencyDepth(builder);
    const includesSites = mayAskForSites(builder.nodes, this.#closures);
    const code = buildCodeTable(this.#closures, this.#uses, includesSites);
    assignConstantIds(builder, this.#closures);
    return { root, code, nodes: builder.nodes };
  }

  #writeNextNode(): boolean {
    const builder = this.#builder;
    if (this.#writtenNodeCount === builder.values.length) return false;
    const index = this.#writtenNodeCount++;
    builder.current = index;
    if (!builder.nodes[index]) builder.nodes[index] = this.#nodeOf(builder.values[index]!);
    return true;
  }

  #writeNextLexicalContext(): boolean {
    const closure = this.#closures[this.#finishedClosureCount];
    if (!closure) return false;
    this.#finishedClosureCount++;
    this.#builder.current = closure.index;
    writeLexicalContext(this.#builder, this.#bindings, closure, this.#closures);
    return true;
  }

  #nodeOf(value: WeakKey): GraphNode {
    const builder = this.#builder;
    const reference = this.#hints.references.get(value) ?? referenceTo(value);
    if (reference) return ['node', this.#referenceNode(reference)];
    if (typeof value === 'symbol')
      return [
        'node',
        { kind: 'symbol', from: [builder.encode(value.description, '')], id: stableIdOf(value) },
      ];
    if (types.isProxy(value))
      throw builder.cannotPickle(
        'it is a proxy, whose behaviour cannot be seen',
        'Send what it stands for',
      );
    if (typeof value === 'function') return this.#functionNode(value as Callable);
    if (this.#hints.weak.has(value))
      return [
        'node',
        { kind: types.isWeakMap(value) ? 'weakmap' : 'weakset', holds: [], id: stableIdOf(value) },
      ];
    const owner = classOfPrototype(value);
    // Looking at the class indexes its module, which may reveal that a package exports the value.
    if (owner) functionInfoOf(builder, owner);
    if (referenceTo(value)) return this.#nodeOf(value);
    if (owner && isClassOrEs5Class(owner))
      return this.#withProperties(value, {
        kind: 'prototype',
        from: [builder.encode(owner, 'constructor')],
      });
    return (
      (types.isModuleNamespaceObject(value) ? undefined : writePlain(builder, value)) ??
      this.#objectNode(value, owner !== undefined)
    );
  }

  #referenceNode({ module, path, from }: Reference): TaggedNode {
    return { kind: 'reference', from: [module, (this.#isLocal && from) || null, ...path] };
  }

  #functionNode(fn: Callable): GraphNode {
    const builder = this.#builder;
    const shim = Object.entries(MODULE_SHIMS).find(([, each]) => each === fn);
    if (shim) return ['node', { kind: 'special', from: [shim[0]] }];
    const node = writeFunction(builder, fn, this.#closures);
    if (!node) return this.#nodeOf(fn);
    if (node.kind === 'function')
      this.#uses.push(...collectVariables(builder, this.#closures.at(-1)!, this.#hints));
    const prototype = node.id === undefined ? undefined : ownPrototype(fn)!;
    if (prototype && classOfPrototype(prototype) !== fn) {
      // The prototype's `constructor` is not this class, so it would later be mistaken for an
      // ordinary object. Its node is written now, while its class is known.
      const classIndex = builder.current;
      const index = builder.register(prototype, 'prototype');
      builder.current = index;
      builder.nodes[index] = this.#withProperties(prototype, {
        kind: 'prototype',
        from: [[classIndex]],
      });
      builder.current = classIndex;
    }
    return this.#withProperties(fn, node);
  }

  #objectNode(value: object, isPrototype: boolean): GraphNode {
    const builder = this.#builder;
    const bound = processBoundKind(value);
    if (bound)
      throw builder.cannotPickle(
        `it is ${bound}, which belongs to this process`,
        'Send its result, or make it again at the receiver',
      );
    const node = writeInternalState(builder, value);
    const prototype = prototypeToStore(builder, value);
    if (types.isProxy(prototype))
      throw builder.cannotPickle('it inherits from a proxy', 'Send a plain copy');
    // A generator function's `prototype` is an empty object that inherits from the built-in
    // generator prototype. It must not be refused as if it were a running generator.
    const isInstance =
      prototype !== null &&
      !isPrototype &&
      !(referenceTo(prototype)?.module === 'intrinsic' && Reflect.ownKeys(value).length === 0);
    const isSavedByHook =
      isInstance && writeInstance(builder, value, node, this.#chainInfo(prototype));
    if (isSavedByHook) this.#savedByHook.add(value);
    return isSavedByHook
      ? ['node', { ...node, prototype: builder.encode(prototype, { label: 'prototype' }) }]
      : this.#withProperties(value, node);
  }

  #withProperties(value: object, node: TaggedNode): GraphNode {
    node.prototype = this.#builder.encode(prototypeToStore(this.#builder, value), {
      label: 'prototype',
    });
    node.properties = writeProperties(this.#builder, value, node);
    if (!Object.isExtensible(value)) node.locked = true;
    return ['node', node];
  }

  /**
   * Adds one export to the node of a module of which only the used exports are pickled. `keys` are
   * the exports that it has so far. A function that uses `this` may reach any other export, so it
   * brings in all of them.
   */
  #addExport(
    module: object,
    key: string | symbol,
    keys = this.#hints.partialModules.get(module),
  ): void {
    const builder = this.#builder;
    const index = builder.indexes.get(module)!;
    const importerIndex = builder.current;
    builder.nodes[index] ??= ['node', { kind: 'object', properties: [] }];
    const descriptor =
      !keys || keys.has(key) ? undefined : Object.getOwnPropertyDescriptor(module, key);
    if (!descriptor) return;
    keys!.add(key);
    builder.current = index;
    builder.taggedNodeAt(index).properties!.push(builder.property(key, descriptor));
    builder.current = importerIndex;
    const { value } = descriptor;
    const mayUseOthers =
      typeof value === 'function' &&
      !isClassOrEs5Class(value) &&
      /\bthis\s*[.[]/.test(runningText(value));
    if (mayUseOthers) this.#addAllExports(module);
  }

  /** Completes a partly pickled module, once it turns out to be used as a whole. */
  #addAllExports(module: WeakKey): void {
    const keys = this.#hints.partialModules.get(module);
    if (!keys) return;
    this.#hints.partialModules.delete(module);
    for (const key of Reflect.ownKeys(module as object))
      this.#addExport(module as object, key, keys);
  }

  /** Updates each weak collection. Returns false if no value has been found since the last pass. */
  #addWeakEntries(): boolean {
    const builder = this.#builder;
    const count = builder.values.length;
    if (this.#valueCountAtLastWeakPass === count) return false;
    this.#valueCountAtLastWeakPass = count;
    for (const collection of this.#hints.weak)
      writeWeakEntries(builder, collection, this.#savedByHook);
    return true;
  }
}

function isClassOrEs5Class(fn: Callable): boolean {
  return isClassText(runningText(fn)) || isEs5Class(fn);
}
