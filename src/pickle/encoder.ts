// Turns a value into a graph. It works through a list, so that a long chain needs no deep stack.
import { types } from 'node:util';
import { withLazyBridge } from '../live/bridge.js';
import { runningText, weakKeysOf } from '../live/functions.js';
import { ownPrototype } from '../reflect/classes.js';
import { memoize } from '../shared/cache.js';
import { type Callable, isClassText } from '../shared/callable.js';
import { blueprintFor, type Closure, isOldClass, writeFunction } from './closures.js';
import { checkDependencies } from './dependencies.js';
import type { Full, Graph, Node } from './format.js';
import { idOf } from './identities.js';
import { classOfPrototype, lineageOf, writeInstance } from './instances.js';
import {
  boundKind,
  travellingPrototype,
  writeInside,
  writePlain,
  writeProperties,
} from './objects.js';
import { SPECIALS } from './receiver.js';
import { type Reference, referenceTo, refreshIndex } from './references.js';
import { nameSentinels } from './sentinels.js';
import { writeSurroundings } from './surroundings.js';
import { type Hints, meetVariables, shareVariables, type Use, writeCode } from './variables.js';
import { Walk } from './walk.js';

/** With `isLocal`, the receiver is on this machine, and is told where this process has its packages. */
export function encode(value: unknown, isLocal: boolean): Graph {
  refreshIndex();
  return withLazyBridge((bridge) => new Encoder(new Walk(bridge), isLocal).graphOf(value));
}

class Encoder {
  readonly #walk: Walk;
  readonly #isLocal: boolean;
  readonly #closures: Closure[] = [];
  readonly #uses: Use[] = [];
  readonly #lineage = memoize((prototype: object) => lineageOf(this.#walk, prototype));
  readonly #hints: Hints = {
    references: new Map(),
    partials: new Map(),
    weak: new Set(),
    wanted: (module, key) => this.#addExport(module, key),
  };
  /** Their private fields arrive blank, also where a compiler keeps those in weak maps. */
  readonly #hooked = new Set<WeakKey>();
  #written = 0;
  #surrounded = 0;
  #weighed = 0;

  constructor(walk: Walk, isLocal: boolean) {
    this.#walk = walk;
    this.#isLocal = isLocal;
    walk.onMetAgain = (value) => this.#addAllExports(value);
  }

  graphOf(value: unknown): Graph {
    const walk = this.#walk;
    const root = walk.encode(value, '');
    // Each step may meet new values.
    while (this.#writeNext() || this.#surroundNext() || this.#addWeakEntries());
    shareVariables(walk, this.#uses);
    checkDependencies(walk);
    const code = writeCode(this.#closures, this.#uses);
    nameSentinels(walk, this.#closures);
    return { root, code, nodes: walk.nodes };
  }

  #writeNext(): boolean {
    const walk = this.#walk;
    if (this.#written === walk.values.length) return false;
    const index = (walk.current = this.#written++);
    if (!walk.nodes[index]) walk.nodes[index] = this.#nodeOf(walk.values[index]!);
    return true;
  }

  #surroundNext(): boolean {
    const closure = this.#closures[this.#surrounded];
    if (!closure) return false;
    this.#surrounded++;
    this.#walk.current = closure.index;
    writeSurroundings(this.#walk, closure, this.#closures);
    return true;
  }

  #nodeOf(value: WeakKey): Node {
    const walk = this.#walk;
    const reference = this.#hints.references.get(value) ?? referenceTo(value);
    if (reference) return this.#referenceNode(reference);
    if (typeof value === 'symbol')
      return [
        'node',
        { kind: 'symbol', from: [walk.encode(value.description, '')], id: idOf(value) },
      ];
    if (types.isProxy(value))
      throw walk.refusal(
        'it is a proxy, whose behaviour cannot be seen',
        'Send what it stands for',
      );
    if (typeof value === 'function') return this.#functionNode(value as Callable);
    if (this.#hints.weak.has(value))
      return [
        'node',
        { kind: types.isWeakMap(value) ? 'weakmap' : 'weakset', holds: [], id: idOf(value) },
      ];
    const owner = classOfPrototype(value);
    if (owner) blueprintFor(walk, owner);
    if (referenceTo(value)) return this.#nodeOf(value);
    if (owner && isClass(owner))
      return this.#withProperties(value, {
        kind: 'prototype',
        from: [walk.encode(owner, 'constructor')],
      });
    return (
      (types.isModuleNamespaceObject(value) ? undefined : writePlain(walk, value)) ??
      this.#objectNode(value, owner !== undefined)
    );
  }

  #referenceNode({ module, path, from }: Reference): Node {
    return [
      'node',
      { kind: 'reference', from: [module, (this.#isLocal && from) || null, ...path] },
    ];
  }

  #functionNode(fn: Callable): Node {
    const walk = this.#walk;
    const special = Object.entries(SPECIALS).find(([, each]) => each === fn);
    if (special) return ['node', { kind: 'special', from: [special[0]] }];
    const node = writeFunction(walk, fn, this.#closures);
    if (!node) return this.#nodeOf(fn);
    if (node.kind === 'function')
      this.#uses.push(...meetVariables(walk, this.#closures.at(-1)!, this.#hints));
    const prototype = node.id === undefined ? undefined : ownPrototype(fn)!;
    if (prototype && classOfPrototype(prototype) !== fn) {
      // Its `constructor` doesn't lead here, so it would be taken for an ordinary object.
      const [own, index] = [walk.current, walk.meet(prototype, 'prototype')];
      walk.current = index;
      walk.nodes[index] = this.#withProperties(prototype, { kind: 'prototype', from: [[own]] });
      walk.current = own;
    }
    return this.#withProperties(fn, node);
  }

  #objectNode(value: object, isPrototype: boolean): Node {
    const walk = this.#walk;
    const bound = boundKind(value);
    if (bound)
      throw walk.refusal(
        `it is ${bound}, which belongs to this process`,
        'Send its result, or make it again at the receiver',
      );
    const node = writeInside(walk, value);
    const prototype = travellingPrototype(walk, value);
    if (types.isProxy(prototype))
      throw walk.refusal('it inherits from a proxy', 'Send a plain copy');
    // The prototype of a generator function only inherits from the generators' own.
    const isInstance =
      prototype !== null &&
      !isPrototype &&
      !(referenceTo(prototype)?.module === 'intrinsic' && Reflect.ownKeys(value).length === 0);
    const isHooked = isInstance && writeInstance(walk, value, node, this.#lineage(prototype));
    if (isHooked) this.#hooked.add(value);
    return isHooked
      ? ['node', { ...node, prototype: walk.encode(prototype, { words: 'prototype' }) }]
      : this.#withProperties(value, node);
  }

  #withProperties(value: object, node: Full): Node {
    node.prototype = this.#walk.encode(travellingPrototype(this.#walk, value), {
      words: 'prototype',
    });
    node.properties = writeProperties(this.#walk, value, node);
    if (!Object.isExtensible(value)) node.locked = true;
    return ['node', node];
  }

  /** Of a module, only the exports that are used travel. */
  #addExport(module: object, key: string | symbol, keys = this.#hints.partials.get(module)): void {
    const walk = this.#walk;
    const [index, user] = [walk.indexes.get(module)!, walk.current];
    walk.nodes[index] ??= ['node', { kind: 'object', properties: [] }];
    const descriptor =
      !keys || keys.has(key) ? undefined : Object.getOwnPropertyDescriptor(module, key);
    if (!descriptor) return;
    keys!.add(key);
    walk.current = index;
    walk.fullAt(index).properties!.push(walk.property(key, descriptor));
    walk.current = user;
    const { value } = descriptor;
    const mayUseOthers =
      typeof value === 'function' && !isClass(value) && /\bthis\s*[.[]/.test(runningText(value));
    if (mayUseOthers) this.#addAllExports(module);
  }

  /** For a module that turns out to be used as a whole. */
  #addAllExports(module: WeakKey): void {
    const keys = this.#hints.partials.get(module);
    if (!keys) return;
    this.#hints.partials.delete(module);
    for (const key of Reflect.ownKeys(module as object))
      this.#addExport(module as object, key, keys);
  }

  /** A weak collection keeps the entries whose keys travel. */
  #addWeakEntries(): boolean {
    const walk = this.#walk;
    const count = walk.values.length;
    if (this.#weighed === count) return false;
    this.#weighed = count;
    for (const collection of this.#hints.weak) {
      const node = walk.fullAt((walk.current = walk.indexes.get(collection)!));
      // A built-in or a package's export is at the receiver too, though nothing else leads to it.
      const keys = weakKeysOf(collection as object, walk.bridge).filter(
        (key) => walk.indexes.has(key) || referenceTo(key),
      );
      const valueOf = (key: WeakKey): unknown =>
        node.kind === 'weakmap' && !this.#hooked.has(key)
          ? WeakMap.prototype.get.call(collection, key)
          : undefined;
      node.holds = keys.flatMap((key) =>
        [key, valueOf(key)].map((part) => walk.encode(part, { words: 'weak entry' })),
      );
    }
    return true;
  }
}

function isClass(fn: Callable): boolean {
  return isClassText(runningText(fn)) || isOldClass(fn);
}
