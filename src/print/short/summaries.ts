// A few words for the objects whose printed form is pages of internals: requests, responses,
// sockets and DOM nodes.
import { isObject } from '../../shared/properties.js';
import { isHiddenKey, type Patterns, REDACTED } from '../redact.js';
import type { ShortPlatform } from './platform.js';
import { classNameOf, findInterface, ownData, prototypesOf, readBuiltIn } from './prototypes.js';

/** The properties that follow each class's name. A client's `IncomingMessage` has only a status. */
const SHOWN_KEYS: Readonly<Record<string, readonly string[]>> = {
  IncomingMessage: ['method', 'url', 'statusCode'],
  ServerResponse: ['statusCode'],
  ClientRequest: ['method', 'path'],
  Http2ServerRequest: ['method', 'url'],
  Http2ServerResponse: ['statusCode'],
  Socket: [],
  Request: ['method', 'url'],
  Response: ['status', 'url'],
};

/** `IncomingMessage GET /cart` or `<div#id.class>`; `undefined` for any other kind of object. */
export function summaryOf(
  platform: ShortPlatform,
  value: object,
  patterns: Patterns,
): string | undefined {
  const chain = prototypesOf(platform, value);
  if (chain.length < 2) return undefined;
  const words = builtInWords(platform, value, patterns) ?? fastifyWords(platform, value, patterns);
  return words?.join(' ') ?? nodeSummary(platform, value, chain, patterns);
}

function builtInWords(
  platform: ShortPlatform,
  value: object,
  patterns: Patterns,
): string[] | undefined {
  for (const link of prototypesOf(platform, value)) {
    const name = classNameOf(platform, link);
    if (typeof name !== 'string' || !Object.hasOwn(SHOWN_KEYS, name)) continue;
    // The name only says where to look: a user's own class may be called `Request` too.
    if (link !== prototypeNamed(platform, name)) continue;
    const texts = SHOWN_KEYS[name]!.map((key) =>
      propertyText(platform, value, link, key, patterns),
    );
    return [name, ...texts.filter((text) => text !== '')];
  }
  return undefined;
}

function prototypeNamed(platform: ShortPlatform, name: string): object | undefined {
  if (name === 'Request' || name === 'Response') return globalThis[name]?.prototype;
  return platform.builtInPrototype?.(name);
}

/** Fastify marks its request and its reply with symbols, and keeps Node's object under `raw`. */
function fastifyWords(
  platform: ShortPlatform,
  value: object,
  patterns: Patterns,
): string[] | undefined {
  const raw = ownData(value, 'raw');
  const isMark = ({ description }: symbol): boolean => description?.startsWith('fastify.') === true;
  if (!isObject(raw) || !Object.getOwnPropertySymbols(value).some(isMark)) return undefined;
  const [name, ...rest] = builtInWords(platform, raw, patterns) ?? [];
  if (name === undefined) return undefined;
  return [name.endsWith('Response') ? 'FastifyReply' : 'FastifyRequest', ...rest];
}

function nodeSummary(
  platform: ShortPlatform,
  value: object,
  chain: readonly object[],
  patterns: Patterns,
): string | undefined {
  const node = findInterface(chain, 'Node', 'ELEMENT_NODE');
  if (!node) return undefined;
  const element = chain.find((link) => ownData(link, Symbol.toStringTag) === 'Element');
  const read = (key: string): string =>
    propertyText(platform, value, element ?? node, key, patterns);
  const name = read(element ? 'localName' : 'nodeName');
  if (name === '') return undefined;
  if (!element) return name;
  const id = read('id');
  const classes = read('className').match(/\S+/g) ?? [];
  return `<${[id === '' ? name : `${name}#${id}`, ...classes].join('.')}>`;
}

/** Empty if the property has no value. */
function propertyText(
  platform: ShortPlatform,
  value: object,
  prototype: object,
  key: string,
  patterns: Patterns,
): string {
  const found = readBuiltIn(platform, value, prototype, key);
  if (found === '' || (typeof found !== 'string' && typeof found !== 'number')) return '';
  if (isHiddenKey(key, patterns)) return REDACTED;
  return key === 'url' || key === 'path' ? withoutSecrets(String(found)) : String(found);
}

/** `http://ann:pw@shop/cart?token=1` gives `http://shop/cart?…`. */
function withoutSecrets(url: string): string {
  return url.replace(/([?#]).*/s, '$1…').replace(/^([\w+.-]+:\/\/)[^/]*@/, '$1');
}
