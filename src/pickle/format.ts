// Version 1 of the stored form; docs/pickle.md describes it. What has been written must keep loading.
import type { FunctionDescription } from '../reflect/description.js';

/** A JSON primitive stands for itself, `[7]` for node 7, and a tagged array for another primitive. */
export type Value =
  | string
  | number
  | boolean
  | null
  | [number]
  | ['undefined']
  | ['number' | 'bigint' | 'symbol', string];

/** `flags` lists which of writable, enumerable and configurable hold. An accessor has a getter and a setter. */
export type Property =
  [key: Value, flags: string, value: Value] | [key: Value, flags: string, get: Value, set: Value];

/** A plain object whose properties are all ordinary, a plain array without holes, or anything else. */
export type Node = Record<string, Value> | ['array', Value[]] | ['node', Full];

export interface Full {
  kind: Kind;
  /** What it is made from; each kind has its own list. */
  from?: Value[];
  /** What it holds once it exists; each kind has its own list. */
  holds?: Value[];
  prototype?: Value;
  properties?: Property[];
  locked?: true;
  /** Names it across processes, so that two loads give one thing. */
  id?: string;
  /** For a function, its index in `code`. */
  code?: number;
  /** For a function, the class whose private names it uses. */
  owner?: Value;
  /** For a function that uses `super`, the object in which that looks. */
  super?: Value;
  wraps?: Value;
  /** The class to make it with, so that it has its private fields. */
  madeBy?: Value;
  privates?: [owner: Value, name: string, value: Value][];
  /** What its `save` hook gave. */
  state?: Value;
}

export type Kind =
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

export interface Code {
  form: 'function' | 'arrow' | 'method' | 'class';
  text: string;
  strict: boolean;
  /** The variables that a function's `holds` gives values to. */
  names: string[];
  description?: FunctionDescription;
}

export interface Graph {
  root: Value;
  code: Code[];
  nodes: Node[];
}

export const MOST_NODES = 10_000_000;
/** Of things that must exist before another can: bases, bound functions, wrappers. */
export const DEEPEST_DEPENDENCY = 200;

export const SAVE = Symbol.for('whereami-ts.save');
export const RESTORE = Symbol.for('whereami-ts.restore');

export function isLink(value: Value | undefined): value is [number] {
  return Array.isArray(value) && typeof value[0] === 'number';
}

export function fullOf(node: Node | undefined): Full | undefined {
  return Array.isArray(node) && node[0] === 'node' ? node[1] : undefined;
}
