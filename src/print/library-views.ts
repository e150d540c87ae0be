// The content of objects that keep it where `util.inspect` does not look. Each function reads data
// properties only, unless it says otherwise, and returns `undefined` for any other kind of object.
// Production builds of Immer and MobX rename their fields, so those are found by place and type.
import { types } from 'node:util';
import { isObject } from '../shared/properties.js';
import { dataOf, findProperty, ownerOf } from './getters.js';
import { proxyTarget } from './internal-slots.js';

const IMMER_STATE = Symbol.for('immer-state');
const WEB_LISTS = ['Headers', 'URLSearchParams', 'FormData'];
const WEB_RECORDS = ['URL', 'Request', 'Response'];

/**
 * The current value of an Immer draft, given the draft of a map or a set, or the target of any
 * other. Immer's state holds the base, and a copy once the draft is touched, in this order:
 *
 *     object, array:  type, …, base, draft, copy, revoke
 *     map:            type, …, copy, assigned, base, draft
 *     set:            type, …, copy, base, draft
 */
export function immerContent(target: object): object | undefined {
  const isCollection = types.isMap(target) || types.isSet(target);
  let state: unknown = target;
  if (isCollection) state = dataOf(target, IMMER_STATE);
  else if (Array.isArray(target)) state = target.length === 1 && dataOf(target, 0);
  if (!isObject(state) || types.isProxy(state) || !hasFewFields(state)) return undefined;
  const fields = fieldsOf(state);
  if (typeof fields[0] !== 'number') return undefined;
  const isDraft = (field: unknown, index: number): boolean =>
    isCollection
      ? field === target
      : types.isProxy(field) &&
        typeof fields[index + 2] === 'function' &&
        proxyTarget(field as object) === target;
  const draft = fields.findIndex(isDraft);
  if (draft < 4) return undefined;
  const copy = isCollection ? draft - (types.isMap(target) ? 3 : 2) : draft + 1;
  const content = fields[copy] ?? fields[draft - 1];
  return isObject(content) ? content : undefined;
}

/** An ordinary object, map or set with the values of a MobX observable. Arrays need none. */
export function mobxContent(value: object): object | undefined {
  if (isMobx(value, 'Value')) return named('ObservableValue', { value: unboxed(value) });
  if (isMobx(value, 'Set')) {
    const items = fieldsOf(value).find(types.isSet);
    return items && named('ObservableSet', new Set(items));
  }
  if (isMobx(value, 'Map')) return named('ObservableMap', new Map(boxedEntries(value)));
  const key = Object.getOwnPropertySymbols(value).find(
    ({ description }) => description === 'mobx administration',
  );
  const administration = key && dataOf(value, key);
  if (!isMobx(administration, 'ObjectAdministration')) return undefined;
  const descriptors: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(value);
  for (const [name, item] of boxedEntries(administration)) {
    descriptors[name as PropertyKey] = { value: item, enumerable: true };
  }
  return Object.create(Object.getPrototypeOf(value) as object | null, descriptors) as object;
}

function isMobx(value: unknown, kind: string): value is object {
  return isObject(value) && dataOf(value, `isMobXObservable${kind}`) === true;
}

/** A computed value is left out, since only its getter could tell it. */
function boxedEntries(holder: object): [unknown, unknown][] {
  return [...(fieldsOf(holder).find(types.isMap) ?? [])].flatMap(([key, box]) =>
    isMobx(box, 'Value') ? [[key, unboxed(box)] as [unknown, unknown]] : [],
  );
}

/** MobX's `raw` returns the stored value, and unlike `get` it reports no read. */
function unboxed(box: object): unknown {
  const raw = dataOf(box, 'raw');
  return typeof raw === 'function' ? Reflect.apply(raw, box, []) : box;
}

/** `Temporal.PlainDate 2020-01-02`, by the `toString` of the Temporal class, never of a subclass. */
export function temporalText(value: object): string | undefined {
  const tag = dataOf(value, Symbol.toStringTag);
  if (typeof tag !== 'string' || !tag.startsWith('Temporal.')) return undefined;
  const owner = ownerOf(value, Symbol.toStringTag)!;
  if (owner === value || !Object.hasOwn(owner, 'toString')) return undefined;
  try {
    return `${tag} ${Reflect.apply(dataOf(owner, 'toString') as () => string, value, [])}`;
  } catch {
    // It inherits from a Temporal class without being an instance.
    return undefined;
  }
}

/**
 * The fields of a `URL` or of one of fetch's classes, whose hooks give only text, so that they can
 * be redacted by name. They are read through the global class's own getters and `forEach`.
 */
export function webContent(value: object, tag: string): object | undefined {
  if (!WEB_LISTS.includes(tag) && !WEB_RECORDS.includes(tag)) return undefined;
  try {
    const { prototype } = Reflect.get(globalThis, tag) as { prototype: Headers };
    if (ownerOf(value, Symbol.toStringTag) !== prototype) return undefined;
    const fields = WEB_LISTS.includes(tag) ? listed(value, prototype) : gotten(value, prototype);
    return named(tag, Object.fromEntries(fields));
  } catch {
    return undefined;
  }
}

function listed(list: object, prototype: Headers): [string, unknown][] {
  const groups = new Map<string, unknown[]>();
  prototype.forEach.call(list, (item, name) => {
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)!.push(item);
  });
  return [...groups].map(([name, items]) => [name, items.length > 1 ? items : items[0]]);
}

/** Reading `body` would make Bun start a stream. */
function gotten(record: object, prototype: object): [string, unknown][] {
  return Object.keys(prototype)
    .filter((key) => key !== 'body' && typeof findProperty(prototype, key)!.value !== 'function')
    .map((key) => [key, Reflect.get(prototype, key, record)]);
}

function named(name: string, content: object): object {
  const constructor = Object.defineProperty(function () {}, 'name', { value: name });
  Object.setPrototypeOf(constructor.prototype, Object.getPrototypeOf(content) as object);
  Object.defineProperty(constructor.prototype, Symbol.toStringTag, { value: name });
  return Object.setPrototypeOf(content, constructor.prototype as object) as object;
}

/** Rules out what is slow or unsafe to list. */
function hasFewFields(value: object): boolean {
  return (
    !ArrayBuffer.isView(value) && !Array.isArray(value) && !types.isModuleNamespaceObject(value)
  );
}

function fieldsOf(holder: object): unknown[] {
  return Object.keys(holder).map((key) => dataOf(holder, key));
}
