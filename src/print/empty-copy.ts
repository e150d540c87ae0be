// An empty object that `util.inspect` takes for the same kind and class as a given one. Its
// prototype is made up, so no getter, hook or iterator of the original can be reached from it.
import { types } from 'node:util';
import { itemLimit } from './contents.js';
import { dataOf, findProperty, harmlessRead } from './getters.js';
import { extentOf } from './redact-printed.js';
import { type Patterns, redactString } from './redact.js';

const CLASS_SOURCE = /^class\b[^(]*?(?:\{|\bextends\b)/;
/** The engine names an object without a prototype after its class, and a key survives minifying. */
const BLANK_CLASSES = { Module: class {} };

/** `blank` is the built-in object to use, where the caller has had to make it. */
export function emptyCopyOf(value: object, patterns: Patterns, blank?: object): object {
  const copy = blank ?? blankOf(value, patterns);
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === null) return Object.setPrototypeOf(copy, null) as object;
  const base = Object.getPrototypeOf(copy) as object;
  const tag = tagOf(value);
  const name = classNameOf(value);
  const isFunction = typeof value === 'function';
  if (prototype === base && tag === '' && !isFunction) return copy;

  const constructor = Object.defineProperty(function () {}, 'name', { value: name });
  const shadow = Object.setPrototypeOf(constructor.prototype, base) as object;
  Object.defineProperty(shadow, Symbol.toStringTag, { value: tag });
  // The name on a class's prototype is printed after `extends`.
  if (isFunction) Object.defineProperty(shadow, 'name', { value: functionName(prototype) });
  return Object.setPrototypeOf(copy, shadow) as object;
}

export function tagOf(value: object): string {
  const tag = harmlessRead(value, Symbol.toStringTag);
  return typeof tag === 'string' ? tag : '';
}

/** The name of the nearest constructor of which the value is an instance. */
export function classNameOf(value: object): string {
  const chain: unknown[] = [];
  for (let link: object | null = value; link; link = Object.getPrototypeOf(link) as object | null) {
    if (types.isProxy(link)) return '<unknown>';
    if (link !== value) chain.push(link);
    const constructor: unknown = Object.getOwnPropertyDescriptor(link, 'constructor')?.value;
    if (typeof constructor !== 'function') continue;
    const prototype = dataOf(constructor, 'prototype');
    if (!chain.includes(prototype) && prototype !== Object.getPrototypeOf(link)) continue;
    const name = functionName(constructor);
    if (name !== '') return name;
  }
  return 'Object <Complex prototype>';
}

function functionName(fn: object): string {
  const name = harmlessRead(fn, 'name');
  if (typeof name === 'string') return name;
  return findProperty(fn, 'name')?.get ? '<unknown>' : '';
}

function blankOf(value: object, patterns: Patterns): object {
  if (Array.isArray(value)) return Object.assign([], { length: value.length });
  if (typeof value === 'function') {
    return Object.defineProperty(blankFunction(value), 'name', { value: functionName(value) });
  }
  if (types.isMap(value)) return new Map();
  if (types.isSet(value)) return new Set();
  if (types.isWeakMap(value)) return new WeakMap();
  if (types.isWeakSet(value)) return new WeakSet();
  if (types.isDate(value)) return new Date(Date.prototype.getTime.call(value));
  if (types.isRegExp(value)) return sameRegExp(value);
  if (types.isBoxedPrimitive(value)) return sameBox(value, patterns);
  if (ArrayBuffer.isView(value)) return sameView(value);
  if (types.isAnyArrayBuffer(value)) return sameBuffer(value);
  if (types.isArgumentsObject(value)) return blankArguments();
  if (types.isModuleNamespaceObject(value)) return new BLANK_CLASSES.Module();
  return {};
}

function blankFunction(fn: object): object {
  if (CLASS_SOURCE.test(Function.prototype.toString.call(fn))) return class {};
  const isAsync = types.isAsyncFunction(fn);
  if (types.isGeneratorFunction(fn)) return isAsync ? async function* () {} : function* () {};
  return isAsync ? async () => {} : () => {};
}

function blankArguments(): object {
  return arguments;
}

/** The `flags` getter would read each flag from the value, where a subclass may have a getter. */
function sameRegExp(value: RegExp): RegExp {
  const read = (key: string): unknown => Reflect.get(RegExp.prototype, key, value);
  const flags = Object.entries({
    d: 'hasIndices',
    g: 'global',
    i: 'ignoreCase',
    m: 'multiline',
    s: 'dotAll',
    u: 'unicode',
    v: 'unicodeSets',
    y: 'sticky',
  }).map(([flag, key]) => (read(key) ? flag : ''));
  return new RegExp(read('source') as string, flags.join(''));
}

function sameBox(box: object, patterns: Patterns): object {
  if (types.isStringObject(box)) {
    return Object(redactString(String.prototype.valueOf.call(box), patterns));
  }
  if (types.isNumberObject(box)) return Object(Number.prototype.valueOf.call(box));
  if (types.isBooleanObject(box)) return Object(Boolean.prototype.valueOf.call(box));
  if (types.isSymbolObject(box)) return Object(Symbol.prototype.valueOf.call(box));
  return Object(BigInt.prototype.valueOf.call(box));
}

/** Only the bytes that get printed are copied. */
function sameBuffer(buffer: ArrayBufferLike): ArrayBufferLike {
  const Kind = types.isSharedArrayBuffer(buffer) ? SharedArrayBuffer : ArrayBuffer;
  const size: number = Reflect.get(Kind.prototype, 'byteLength', buffer);
  const copy = new Kind(size);
  // A detached buffer has no bytes, and allows no view.
  if (size > 0) new Uint8Array(copy).set(new Uint8Array(buffer, 0, Math.min(size, itemLimit())));
  return copy;
}

function sameView(view: ArrayBufferView): object {
  const [buffer, offset, bytes] = extentOf(view);
  if (types.isDataView(view)) return new DataView(sameBuffer(buffer), offset, bytes);
  const kind = Reflect.get(Uint8Array.prototype, Symbol.toStringTag, view) as 'Uint8Array';
  const View = globalThis[kind];
  // A detached buffer has no bytes, and allows no new view.
  return bytes === 0 ? new View() : new View(buffer, offset, bytes / View.BYTES_PER_ELEMENT);
}
