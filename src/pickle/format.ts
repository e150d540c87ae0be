// Version 1 of the stored format, which docs/pickle.md describes. Every key and string in these
// types is written into pickles, so none can be renamed: old pickles must keep loading.
import type { FunctionDescription } from '../reflect/description.js';

/**
 * A JSON primitive stands for itself, `[7]` links to node 7, and any other primitive is a tagged
 * array such as `['bigint', '12']`.
 */
export type EncodedValue =
  | string
  | number
  | boolean
  | null
  | [number]
  | ['undefined']
  | ['number' | 'bigint' | 'symbol', string];

/** `flags` has `w`, `e` and `c` for a property that is writable, enumerable and configurable. */
export type EncodedProperty =
  | [key: EncodedValue, flags: string, value: EncodedValue]
  | [key: EncodedValue, flags: string, get: EncodedValue, set: EncodedValue];

/**
 * A plain object whose properties are all ordinary, a plain array without holes, or a tagged node
 * for anything else.
 */
export type GraphNode =
  Record<string, EncodedValue> | ['array', EncodedValue[]] | ['node', TaggedNode];

/** The general form of a node, whose `kind` says how the value is created. */
export interface TaggedNode {
  kind: NodeKind;
  /**
   * The values that must exist before this one can be created. They are the arguments of the kind's
   * factory in node-factories.ts. A function has an arrow's `this`, or a class's base and computed
   * field keys. A reference has its module, a file of the sender's or `null`, and a path.
   */
  from?: EncodedValue[];
  /**
   * The contents that are added after creation: a set's items, a function's variables, or the
   * alternating keys and values of a map or weak collection.
   */
  holds?: EncodedValue[];
  prototype?: EncodedValue;
  properties?: EncodedProperty[];
  /** Present if the object is not extensible. */
  locked?: true;
  /** Identifies the value across processes, so that loading it twice gives the same object. */
  id?: string;
  /** For a function, its index in `code`. */
  code?: number;
  /** For a function, the class whose private names it uses. */
  owner?: EncodedValue;
  /** For a function that uses `super`, the object on which `super.name` is looked up. */
  super?: EncodedValue;
  /** For a wrapper, the function that it wraps. */
  wraps?: EncodedValue;
  /** For an instance with private fields, the class to construct so that it has those fields. */
  madeBy?: EncodedValue;
  /** Each private field, with the class that declares it. */
  privates?: [owner: EncodedValue, name: string, value: EncodedValue][];
  /** What the object's save hook returned. */
  state?: EncodedValue;
}

/**
 * Three of these stored names need a translation:
 * - 'recipe' is a wrapper that is recreated by a factory call (reflect/wrapper-factories.ts).
 * - 'special' is one of the `MODULE_SHIMS` in receiver.ts.
 * - 'platform' is a `URL`, a `URLSearchParams` or a `DOMException`.
 */
export type NodeKind =
  | 'object'
  | 'array'
  | 'map'
  | 'set'
  | 'error'
  | 'date'
  | 'regexp'
  | 'boxed'
  | 'buffer'
  | 'view'
  | 'platform'
  | 'weakmap'
  | 'weakset'
  | 'symbol'
  | 'reference'
  | 'special'
  | 'function'
  | 'prototype'
  | 'bound'
  | 'recipe';

/** The portable text of a function, which all of its closures share. */
export interface CodeEntry {
  form: 'function' | 'arrow' | 'method' | 'class';
  text: string;
  strict: boolean;
  /** The names of the captured variables, in the order of the values in a node's `holds`. */
  names: string[];
  description?: FunctionDescription;
  /** Present only if the pickle's code may call whereami-ts. */
  sites?: StoredSite[];
}

/** Where one call in a function's text was written. The fields after `end` are those of `Site`. */
export interface StoredSite {
  /** The offset in the entry's `text` at which the call ends. */
  end: number;
  file: string;
  line: number;
  column: number;
  function: string;
  call: StoredCall;
  argumentCount?: number;
  invoked?: boolean;
  inlined?: boolean;
  ambiguous?: { builtIn: StoredCall; method: StoredCall };
}

export type StoredCall =
  { reason: string } | { callee: string; target: string | undefined; arguments: StoredArgument[] };

interface StoredArgument {
  label: string;
  spread: boolean;
  literal: boolean;
  parameter?: number;
  expected?: { value: unknown } | { type: 'object' | 'function' };
}

export interface Graph {
  root: EncodedValue;
  code: CodeEntry[];
  nodes: GraphNode[];
}

export const MAX_NODES = 10_000_000;
/** The longest chain of values that must each exist before the next, such as base classes. */
export const MAX_DEPENDENCY_DEPTH = 200;

/** The keys of the hook methods with which a class chooses the state that is pickled. */
export const SAVE = Symbol.for('whereami-ts.save');
export const RESTORE = Symbol.for('whereami-ts.restore');

export function isLink(value: EncodedValue | undefined): value is [number] {
  return Array.isArray(value) && typeof value[0] === 'number';
}

export function taggedNodeOf(node: GraphNode | undefined): TaggedNode | undefined {
  return Array.isArray(node) && node[0] === 'node' ? node[1] : undefined;
}
